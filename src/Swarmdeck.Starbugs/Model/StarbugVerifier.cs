using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Starbugs.Model;

/// <summary>Proves a plan safe in continuous time. It shares no code with the planners.</summary>
/// <remarks>
/// The tracks are read, and then checked three ways: each bug alone, against its limits of place, twist and speed; each group, in which
/// none may turn while another walks; and each pair that can meet, for their bodies and their umbilicals.
/// </remarks>
internal static class StarbugVerifier
{
    /// <summary>How near a track must begin to its start and end to its goal; plans are often rounded.</summary>
    public const double MatchMm = 1e-3;

    private const int MostFaults = 1000;
    private const int MostPoints = 2_000_000;
    private const double MatchDeg = 1e-3;

    // Limits of place are exact but for rounding. Rates get a little more, because rounded times make short steps look fast.
    private const double Rounding = 1e-9;
    private const double RateShare = 1.001;
    private const double RateSlack = 1e-5;

    /// <summary>A step, a turn or an overlap in time that is smaller than this is rounding, and not motion.</summary>
    private const double Negligible = 1e-6;

    /// <summary>Any larger number in a track could overflow when it is squared and multiplied.</summary>
    private const double LargestNumber = 1e12;

    /// <param name="fromMeasured">A start that is already past a limit is no fault, so long as the plan never makes it worse.</param>
    public static Verdict Verify(StarbugProblem problem, Plan plan, bool fromMeasured = false)
    {
        var faults = new List<string>();
        var robots = problem.Robots;
        var tracks = ReadTracks(robots, plan, faults);
        for (var i = 0; i < robots.Count; i++)
            CheckAlone(problem.Geometry, robots[i], tracks[i], fromMeasured, faults);
        CheckGroups(robots, tracks, faults);
        CheckPairs(problem, tracks, fromMeasured, faults);

        var notArrived = robots.Where((robot, i) => tracks[i][^1].At.DistanceTo(robot.GoalMm) > MatchMm).Select(robot => robot.Id);
        var makespanS = tracks.Select(track => track[^1].TimeS).DefaultIfEmpty().Max();
        return new Verdict([.. faults.Take(MostFaults)], [.. notArrived], makespanS);
    }

    /// <summary>One track per robot. A robot whose track is missing or malformed is taken to stay at its start.</summary>
    private static Pose[][] ReadTracks(IReadOnlyList<ProblemRobot> robots, Plan? plan, List<string> faults)
    {
        Pose[][] tracks = [.. robots.Select(robot => new[] { new Pose(0, robot.StartMm, robot.StartHeadingDeg) })];
        if (plan?.Tracks is null || plan.Tracks.Sum(track => (long)(track?.Points?.Count ?? 0)) > MostPoints)
        {
            faults.Add($"The plan must have a list of tracks, with at most {MostPoints} points in all.");
            return tracks;
        }

        var indexOf = robots.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        var seen = new HashSet<string>();
        foreach (var (place, track) in plan.Tracks.Index())
        {
            if (track?.Id is null)
                faults.Add($"tracks[{place}] has no id.");
            else if (!indexOf.TryGetValue(track.Id, out var i))
                faults.Add($"tracks[{place}] is for '{string.Concat(track.Id.Take(ModelLimits.LongestId))}', not in the problem.");
            else if (!seen.Add(track.Id))
                faults.Add($"Robot {track.Id} has more than one track.");
            else if (Malformation(track.Points) is { } flaw)
                faults.Add($"Robot {track.Id} has a malformed track: {flaw}.");
            else
                tracks[i] = [.. track.Points.Select(point => new Pose(point[0], new Vec2(point[1], point[2]), point[3]))];
        }

        return tracks;
    }

    private static string? Malformation(IReadOnlyList<double[]>? points)
    {
        if (points is null or { Count: 0 })
            return "it has no points";
        for (var k = 0; k < points.Count; k++)
        {
            if (points[k] is not { Length: 4 } point || !Array.TrueForAll(point, value => Math.Abs(value) <= LargestNumber))
                return $"points[{k}] must be four finite numbers, [t, xMm, yMm, headingDeg]";

            var inOrder = k == 0 ? point[0] == 0 : point[0] > points[k - 1][0];
            if (!inOrder)
                return $"times must begin at 0 and rise, and that of points[{k}] does not";
        }

        return null;
    }

    /// <summary>Discs and ranges are convex, so a track keeps them if its points do. Each rule is reported once for a robot.</summary>
    private static void CheckAlone(StarbugGeometry geometry, ProblemRobot robot, Pose[] track, bool fromMeasured, List<string> faults)
    {
        var start = new Pose(0, robot.StartMm, robot.StartHeadingDeg);
        if (Away(track[0]))
            faults.Add($"Robot {robot.Id} does not begin at its start.");
        if (robot.Disabled)
            Report("is disabled but moves", k => Away(track[k]));
        Limit("leaves its patrol disc", pose => pose.At.DistanceTo(robot.HomeMm), geometry.PatrolRadiusMm);
        Limit("leaves the plate", pose => pose.At.Length, geometry.PlateRadiusMm);
        Limit("twists too far", pose => Math.Abs(pose.HeadingDeg), geometry.MaxTwistDeg);
        Rate("walks too fast", Walked, geometry.SpeedMmPerS);
        Rate("turns too fast", Turned, geometry.TurnDegPerS);

        bool Away(Pose pose) => Math.Abs(pose.At.X - start.At.X) > MatchMm || Math.Abs(pose.At.Y - start.At.Y) > MatchMm
            || Math.Abs(pose.HeadingDeg - start.HeadingDeg) > MatchDeg;

        void Limit(string fault, Func<Pose, double> measure, double limit)
        {
            var allowed = fromMeasured ? Math.Max(limit, measure(start)) : limit;
            Report(fault, k => measure(track[k]) > allowed + Rounding);
        }

        void Rate(string fault, Func<Pose, Pose, double> measure, double limit)
        {
            Report(fault, k => k + 1 < track.Length && IsTooFast(track[k], track[k + 1]));

            bool IsTooFast(Pose from, Pose to) => measure(from, to) > limit * (to.TimeS - from.TimeS) * RateShare + RateSlack;
        }

        void Report(string fault, Func<int, bool> isBrokenAt)
        {
            var first = Enumerable.Range(0, track.Length).FirstOrDefault(isBrokenAt, -1);
            if (first >= 0)
                faults.Add($"Robot {robot.Id} {fault} at {track[first].TimeS:0.###} s.");
        }
    }

    private static double Walked(Pose from, Pose to)
    {
        var own = (to.At - from.At).Rotated(-from.HeadingDeg);
        return Math.Abs(own.X) + Math.Abs(own.Y);
    }

    private static double Turned(Pose from, Pose to) => Math.Abs(to.HeadingDeg - from.HeadingDeg);

    private static void CheckGroups(IReadOnlyList<ProblemRobot> robots, Pose[][] tracks, List<string> faults)
    {
        foreach (var group in Enumerable.Range(0, robots.Count).GroupBy(i => robots[i].Group))
        {
            var activities = group.SelectMany(i => ActivitiesOf(robots[i].Id, tracks[i]));
            if (FirstTurnDuringWalk(activities) is { } fault)
                faults.Add($"In group {group.Key}, {fault}.");
        }
    }

    private static IEnumerable<Activity> ActivitiesOf(string id, Pose[] track)
    {
        foreach (var (from, to) in track.Zip(track.Skip(1)))
        {
            if (Walked(from, to) > Negligible)
                yield return new Activity(from.TimeS, to.TimeS, id, Turning: false);
            if (Turned(from, to) > Negligible)
                yield return new Activity(from.TimeS, to.TimeS, id, Turning: true);
        }
    }

    /// <summary>In order of beginning, an activity need only be compared with the one of the other sort that ends last so far.</summary>
    private static string? FirstTurnDuringWalk(IEnumerable<Activity> activities)
    {
        Activity? lastWalk = null;
        Activity? lastTurn = null;
        foreach (var activity in activities.OrderBy(activity => activity.FromS))
        {
            var opposite = activity.Turning ? lastWalk : lastTurn;
            if (opposite is not null && opposite.ToS > activity.FromS + Negligible)
            {
                var turner = activity.Turning ? activity : opposite;
                var walker = activity.Turning ? opposite : activity;
                return $"robot {turner.Id} turns while robot {walker.Id} walks at {activity.FromS:0.###} s";
            }

            ref var alike = ref activity.Turning ? ref lastTurn : ref lastWalk;
            if (alike is null || activity.ToS > alike.ToS)
                alike = activity;
        }

        return null;
    }

    private static void CheckPairs(StarbugProblem problem, Pose[][] tracks, bool fromMeasured, List<string> faults)
    {
        var geometry = problem.Geometry;
        var robots = problem.Robots;
        double[] reach = [.. robots.Select((robot, i) => tracks[i].Max(pose => pose.At.DistanceTo(robot.HomeMm)))];
        var homes = new PointGrid(robots.Select(robot => robot.HomeMm), geometry.PatrolRadiusMm);
        var near = new List<int>();
        for (var i = 0; i < robots.Count && faults.Count < MostFaults; i++)
        {
            // Each pair is looked at from the one of its bugs that strays further.
            homes.FindWithin(robots[i].HomeMm, 2 * reach[i] + geometry.SpacingMm, near);
            foreach (var j in near)
            {
                var homesApart = robots[i].HomeMm - robots[j].HomeMm;
                var straysFurther = reach[i] > reach[j] || (reach[i] == reach[j] && i < j);
                if (!straysFurther || homesApart.Length > reach[i] + reach[j] + geometry.SpacingMm)
                    continue;

                var bodyMm = geometry.MinSeparationMm;
                var umbilicalMm = geometry.UmbilicalSeparationMm;
                if (fromMeasured)
                {
                    var startsApart = robots[i].StartMm - robots[j].StartMm;
                    bodyMm = Math.Min(bodyMm, startsApart.Length);
                    umbilicalMm = Math.Min(umbilicalMm, new Segment(startsApart, homesApart).DistanceTo(default(Vec2)));
                }

                if (FirstClash(tracks[i], tracks[j], homesApart, bodyMm - Rounding, umbilicalMm - Rounding) is { } clash)
                    faults.Add($"Robots {robots[Math.Min(i, j)].Id} and {robots[Math.Max(i, j)].Id} {clash}.");
            }
        }
    }

    /// <summary>
    /// Between two corners of either track, A - B runs along a segment, and the line from there to home A - home B sweeps a
    /// triangle. The least distances are those of the segment and of the triangle from the origin.
    /// </summary>
    private static string? FirstClash(Pose[] a, Pose[] b, Vec2 homesApart, double bodyMm, double umbilicalMm)
    {
        var nextA = 1;
        var nextB = 1;
        var fromS = 0.0;
        var from = a[0].At - b[0].At;
        do
        {
            // Two bugs that never move have no corner to go to, and are checked where they stand.
            var cornerS = Math.Min(TimeOf(a, nextA), TimeOf(b, nextB));
            var toS = double.IsFinite(cornerS) ? cornerS : fromS;
            var to = PlaceAt(a, ref nextA, toS) - PlaceAt(b, ref nextB, toS);

            // Most pairs are far apart: the whole triangle lies beyond a line across the direction of their homes.
            var clearMm = Math.Max(bodyMm, umbilicalMm) * homesApart.Length;
            if (Math.Min(Math.Min(from.Dot(homesApart), to.Dot(homesApart)), homesApart.LengthSquared) <= clearMm)
            {
                var gapMm = new Segment(from, to).DistanceTo(default(Vec2));
                if (gapMm < bodyMm)
                    return $"are too close, {gapMm:0.######} mm, between {fromS:0.####} and {toS:0.####} s";
                if (TriangleDistance(from, to, homesApart) < umbilicalMm)
                    return $"have their umbilicals too close between {fromS:0.####} and {toS:0.####} s";
            }

            fromS = toS;
            from = to;
        }
        while (nextA < a.Length || nextB < b.Length);
        return null;
    }

    private static double TimeOf(Pose[] track, int corner) => corner < track.Length ? track[corner].TimeS : double.PositiveInfinity;

    /// <summary>Where a bug is at a time no later than its next corner. Reaching that corner moves on to the one after it.</summary>
    private static Vec2 PlaceAt(Pose[] track, ref int next, double timeS)
    {
        if (next == track.Length)
            return track[^1].At;
        var from = track[next - 1];
        var to = track[next];
        if (timeS != to.TimeS)
            return Vec2.Lerp(from.At, to.At, (timeS - from.TimeS) / (to.TimeS - from.TimeS));

        next++;
        return to.At;
    }

    /// <summary>From the origin.</summary>
    private static double TriangleDistance(Vec2 a, Vec2 b, Vec2 c)
    {
        var ab = a.Cross(b);
        var bc = b.Cross(c);
        var ca = c.Cross(a);
        var origin = default(Vec2);

        // A triangle of no area has signs made of rounding, and is as near as its sides.
        var onOneSideOfAll = (ab > 0 && bc > 0 && ca > 0) || (ab < 0 && bc < 0 && ca < 0);
        if (onOneSideOfAll && Math.Abs(ab + bc + ca) > Rounding)
            return 0;

        var fromAB = new Segment(a, b).DistanceTo(origin);
        var fromBC = new Segment(b, c).DistanceTo(origin);
        var fromCA = new Segment(c, a).DistanceTo(origin);
        return Math.Min(fromAB, Math.Min(fromBC, fromCA));
    }

    private readonly record struct Pose(double TimeS, Vec2 At, double HeadingDeg);

    private sealed record Activity(double FromS, double ToS, string Id, bool Turning);
}
