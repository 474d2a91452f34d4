using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control.Routes;

/// <summary>
/// Adapts stored plans to bugs as they are measured now. It joins the first at whatever moment of it they stand nearest to, so a move
/// that a fault broke off can go on. The result is only a proposal: the verifier decides.
/// </summary>
internal static class RouteFit
{
    /// <summary>A bug further than this from a stored plan is not on it.</summary>
    private const double NearMm = 1.5 * PlanFollower.MostLagMm;

    private const double SearchStepS = 0.1;

    /// <param name="legs">Stored plans, each of which begins where the one before it ends.</param>
    /// <returns>A plan from the problem's starts along the legs to its goals, or null if the bugs are not on the first leg.</returns>
    public static Plan? TryFit(StarbugProblem problem, params Plan[] legs)
    {
        var builder = new Builder(problem);
        foreach (var leg in legs)
        {
            var byId = leg.Tracks.ToDictionary(track => track.Id);
            var tracks = problem.Robots.Select(robot => robot.Disabled ? null : byId.GetValueOrDefault(robot.Id)).ToList();
            if (JoinTime(builder.Poses, tracks, leg.MakespanS()) is not { } joinS)
                return null;
            builder.WalkTo(bug => tracks[bug]?.At(joinS).CentreMm);
            builder.Follow(tracks, joinS);
        }

        if (problem.Robots.Zip(builder.Poses).Any(pair => pair.First.GoalMm.DistanceTo(pair.Second.CentreMm) > NearMm))
            return null;
        builder.WalkTo(bug => problem.Robots[bug].Disabled ? null : problem.Robots[bug].GoalMm);
        return builder.Build(legs[^1]);
    }

    private static double? JoinTime(IReadOnlyList<BugPose> poses, List<Track?> tracks, double makespanS)
    {
        var bestS = default(double?);
        var bestMm = NearMm;
        for (var timeS = 0.0; timeS < makespanS + SearchStepS; timeS += SearchStepS)
        {
            var worstMm = 0.0;
            for (var bug = 0; bug < tracks.Count && worstMm < bestMm; bug++)
                worstMm = Math.Max(worstMm, tracks[bug]?.At(timeS).CentreMm.DistanceTo(poses[bug].CentreMm) ?? 0);
            if (worstMm < bestMm)
            {
                bestS = timeS;
                bestMm = worstMm;
            }
        }

        return bestS;
    }

    /// <summary>Grows every bug's track in stages that all bugs begin together.</summary>
    private sealed class Builder(StarbugProblem problem)
    {
        private const double ShortestS = 1e-3;

        private readonly List<double[]>[] points = [.. problem.Robots
            .Select(robot => new BugPose(robot.StartMm, robot.StartHeadingDeg))
            .Select(start => new List<double[]> { TrackPath.Point(0, start) })];

        private double nowS;

        public IReadOnlyList<BugPose> Poses => [.. points.Select(track => TrackPath.PoseOf(track[^1]))];

        /// <summary>Each bug walks straight to its place, if it has one.</summary>
        public void WalkTo(Func<int, Vec2?> placeOf)
        {
            var legs = Poses.Select((pose, bug) => (From: pose, To: pose with { CentreMm = placeOf(bug) ?? pose.CentreMm })).ToList();
            var durationS = Math.Max(ShortestS, legs.Max(leg => WalkS(leg.From, leg.To)));
            foreach (var (bug, (from, to)) in legs.Index().Where(leg => leg.Item.From != leg.Item.To))
                Append(bug, [TrackPath.Point(nowS, from), TrackPath.Point(nowS + durationS, to)]);
            nowS += durationS;
        }

        /// <summary>
        /// Each bug keeps its own offset from the stored heading. That changes how long a slant takes, so time is stretched to suit.
        /// </summary>
        public void Follow(List<Track?> tracks, double joinS)
        {
            var rests = tracks.Zip(Poses, (track, pose) =>
            {
                var offsetDeg = pose.HeadingDeg - track?.At(joinS).HeadingDeg ?? 0;
                var ahead = track?.Points.Where(point => point[0] > joinS + 1e-9)
                    .Select(point => new[] { point[0] - joinS, point[1], point[2], point[3] + offsetDeg });
                return (ahead ?? []).Prepend(TrackPath.Point(0, pose)).ToList();
            }).ToList();
            double StretchOf(double[] from, double[] to) => WalkS(TrackPath.PoseOf(from), TrackPath.PoseOf(to)) / (to[0] - from[0]);
            var stretch = rests.SelectMany(rest => rest.Zip(rest.Skip(1), StretchOf)).Append(1).Max();

            foreach (var (bug, rest) in rests.Index().Where(rest => rest.Item.Count > 1))
                Append(bug, rest.Select(point => new[] { nowS + stretch * point[0], point[1], point[2], point[3] }));
            nowS += stretch * rests.Max(rest => rest[^1][0]);
        }

        public Plan Build(Plan last)
        {
            var tiers = last.Tracks.ToDictionary(track => track.Id, track => track.Tier);
            var tracks = problem.Robots.Zip(points, (robot, own) => new Track(robot.Id, own) { Tier = tiers.GetValueOrDefault(robot.Id) });
            return new Plan([.. tracks]) { Method = last.Method };
        }

        private void Append(int bug, IEnumerable<double[]> more) =>
            points[bug].AddRange([.. more.Where(point => point[0] > points[bug][^1][0])]);

        private double WalkS(BugPose from, BugPose to)
        {
            var own = (to.CentreMm - from.CentreMm).Rotated(-from.HeadingDeg);
            return (Math.Abs(own.X) + Math.Abs(own.Y)) / problem.Geometry.SpeedMmPerS;
        }
    }
}
