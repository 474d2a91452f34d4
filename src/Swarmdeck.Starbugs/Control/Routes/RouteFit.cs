using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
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

    /// <summary>At the usual speed a bug walks 0.2 mm in this time, so no moment that is near enough is stepped over.</summary>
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

    /// <summary>The moment of a plan at which its furthest bug is nearest; null if even that is not near.</summary>
    private static double? JoinTime(IReadOnlyList<BugPose> poses, List<Track?> tracks, double makespanS)
    {
        double? bestS = null;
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
        /// <summary>Times must rise, even over a stage in which nobody has far to go.</summary>
        private const double ShortestS = 1e-3;

        private const double RoundingS = 1e-9;

        private readonly List<double[]>[] points = [.. problem.Robots
            .Select(robot => new BugPose(robot.StartMm, robot.StartHeadingDeg))
            .Select(start => new List<double[]> { TrackPath.Point(0, start) })];

        private double nowS;

        public IReadOnlyList<BugPose> Poses => [.. points.Select(track => TrackPath.PoseOf(track[^1]))];

        /// <summary>Each bug walks straight to its place, if it has one.</summary>
        public void WalkTo(Func<int, Vec2?> placeOf)
        {
            var from = Poses;
            var to = from.Select((pose, bug) => pose with { CentreMm = placeOf(bug) ?? pose.CentreMm }).ToList();
            var durationS = Math.Max(ShortestS, from.Zip(to, WalkS).Max());
            for (var bug = 0; bug < from.Count; bug++)
            {
                if (from[bug] != to[bug])
                    Append(bug, [TrackPath.Point(nowS, from[bug]), TrackPath.Point(nowS + durationS, to[bug])]);
            }

            nowS += durationS;
        }

        /// <summary>
        /// Each bug keeps its own offset from the stored heading. That changes how long a slant takes, so time is stretched to suit.
        /// </summary>
        public void Follow(List<Track?> tracks, double joinS)
        {
            var remainders = tracks.Zip(Poses, (track, pose) => Remainder(track, pose, joinS)).ToList();
            var stretches = remainders.SelectMany(remainder => remainder.Zip(remainder.Skip(1), StretchOf));
            var stretch = stretches.Append(1).Max();
            foreach (var (bug, remainder) in remainders.Index())
            {
                if (remainder.Count > 1)
                    Append(bug, remainder.Select(point => TrackPath.Point(nowS + stretch * point[0], TrackPath.PoseOf(point))));
            }

            nowS += stretch * remainders.Max(remainder => remainder[^1][0]);
        }

        public Plan Build(Plan last)
        {
            var tiers = last.Tracks.ToDictionary(track => track.Id, track => track.Tier);
            var tracks = problem.Robots.Zip(points, (robot, own) => new Track(robot.Id, own) { Tier = tiers.GetValueOrDefault(robot.Id) });
            return new Plan([.. tracks]) { Method = last.Method };
        }

        /// <summary>
        /// The bug's pose at time 0, then the points of its track that lie after the join, with their times counted from it.
        /// </summary>
        private static List<double[]> Remainder(Track? track, BugPose pose, double joinS)
        {
            List<double[]> remainder = [TrackPath.Point(0, pose)];
            if (track is null)
                return remainder;

            var offsetDeg = pose.HeadingDeg - track.At(joinS).HeadingDeg;
            foreach (var point in track.Points.Where(point => point[0] > joinS + RoundingS))
                remainder.Add([point[0] - joinS, point[1], point[2], point[3] + offsetDeg]);
            return remainder;
        }

        /// <summary>How many times longer a step would take to walk than it is given.</summary>
        private double StretchOf(double[] from, double[] to) => WalkS(TrackPath.PoseOf(from), TrackPath.PoseOf(to)) / (to[0] - from[0]);

        private void Append(int bug, IEnumerable<double[]> more) =>
            points[bug].AddRange([.. more.Where(point => point[0] > points[bug][^1][0])]);

        private double WalkS(BugPose from, BugPose to)
        {
            var own = (to.CentreMm - from.CentreMm).Rotated(-from.HeadingDeg);
            return (Math.Abs(own.X) + Math.Abs(own.Y)) / problem.Geometry.SpeedMmPerS;
        }
    }
}
