using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <summary>
/// Checks a whole motion in continuous time. Each pair is followed in steps no longer than its spare clearance could last at the speeds
/// of the two arms, so no overlap deeper than <see cref="ArmProblem.Slack"/> can fall between two looks.
/// </summary>
internal static class ArmVerifier
{
    private const int MostFaults = 1000;
    private const double ShortestLegS = 1e-12, LongestS = 1e6;
    private const double Slack = ArmProblem.Slack;

    /// <summary>A pair that grazes for longer than this many steps is not proven clear, and so is a fault.</summary>
    private const int MostSteps = 5_000_000;

    public static Verdict Verify(ArmProblem problem, Plan plan)
    {
        var crowd = new Crowd(problem);
        var faults = new List<string>();
        var given = new Dictionary<string, IReadOnlyList<double[]>>();
        var known = problem.Robots.Select(robot => robot.Id).ToHashSet();
        foreach (var track in plan.Tracks)
        {
            if (!known.Contains(track.Id))
                throw new InputException($"The plan has a track for '{track.Id}', which is not in the problem.");
            if (!given.TryAdd(track.Id, track.Points))
                throw new InputException($"The plan has two tracks for '{track.Id}'.");
        }

        var tracks = new double[crowd.Arms.Length][][];
        foreach (var (index, robot) in problem.Robots.Index())
        {
            double[][] still = [((Joints)robot.StartDeg).At(0)];
            tracks[index] = given.TryGetValue(robot.Id, out var points) ? [.. points] : still;
            if (FaultOf(tracks[index], robot, crowd.Arms[index], problem.Geometry.SpeedDegPerS) is not { } fault)
                continue;
            faults.Add($"Robot {robot.Id} {fault}.");
            tracks[index] = still;
        }

        var clashes = new string?[crowd.Pairs.Count];
        Parallel.For(0, clashes.Length, pair => clashes[pair] = Clash(crowd, tracks, crowd.Pairs[pair].First, crowd.Pairs[pair].Second));
        return new Verdict(
            [.. faults.Concat(clashes.OfType<string>()).Take(MostFaults)],
            [.. problem.Robots.Where((robot, index) => robot.GoalDeg.DistanceTo(Joints.Of(tracks[index][^1])) > Slack)
                .Select(robot => robot.Id)],
            tracks.Max(points => points[^1][0]));
    }

    private static string? FaultOf(double[][] points, ArmRobot robot, Arm arm, Joints speed)
    {
        if (points.Length == 0 || !Array.TrueForAll(points, point => point.Length == 3 && Array.TrueForAll(point, double.IsFinite)))
            return "needs points of three numbers: time, alpha and beta";
        if (points[0][0] != 0 || Joints.Of(points[0]).TurnTo(robot.StartDeg) > Slack)
            return "does not begin at its start at 0 s";
        for (var k = 1; k < points.Length; k++)
        {
            var fromS = points[k - 1][0];
            var toS = points[k][0];
            var pose = Joints.Of(points[k]);
            if (toS - fromS < ShortestLegS || toS > LongestS)
                return $"has times that do not rise, or pass {LongestS} s, after {fromS:0.###} s";
            if (robot.Disabled && pose.TurnTo(robot.StartDeg) > Slack)
                return "is disabled but moves";
            if (!robot.Disabled && !arm.Allows(pose, Slack))
                return $"is outside its joints' ranges at {toS:0.###} s";
            if (Joints.Of(points[k - 1]).TimeTo(pose, speed) > (toS - fromS) * (1 + Slack))
                return $"turns too fast at {fromS:0.###} s";
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static string? Clash(Crowd crowd, double[][][] tracks, int first, int second)
    {
        if (!crowd.Moves(first) && !crowd.Moves(second))
            return null;
        var one = new Follower(crowd.Arms[first], tracks[first], default);
        var other = second < tracks.Length
            ? new Follower(crowd.Arms[second], tracks[second], default) : new Follower(null, [], crowd.StartOf(second));
        var leastMm = crowd.ClearanceMm(second);
        if (crowd.Problem.Measured == true)
            leastMm = Math.Min(leastMm, crowd.StartOf(first).DistanceTo(crowd.StartOf(second)));

        var timeS = 0.0;
        one.Reach(timeS);
        other.Reach(timeS);
        for (var step = 0; step < MostSteps; step++)
        {
            var apartMm = one.At(timeS).DistanceTo(other.At(timeS));

            // What starts within the slack may stay there, but nothing may move into its deeper half.
            if (step == 0 && apartMm >= leastMm - Slack)
                leastMm = Math.Min(leastMm, apartMm);
            if (apartMm < leastMm - Slack / 2)
                return $"At {timeS:0.###} s, {crowd.NameOf(first)} and {crowd.NameOf(second)} are too close: {apartMm:0.###} mm.";

            // The spare clearance is spent leg by leg, at each leg's own speed.
            for (var spareMm = apartMm - leastMm + Slack; spareMm > 0;)
            {
                var untilS = Math.Min(one.LegEndS, other.LegEndS);
                var speed = one.SpeedMmPerS + other.SpeedMmPerS;
                if (double.IsInfinity(untilS))
                    return null;
                var costMm = speed * (untilS - timeS);
                timeS = costMm <= spareMm ? untilS : timeS + spareMm / speed;
                spareMm = spareMm - costMm;
                one.Reach(timeS);
                other.Reach(timeS);
            }
        }

        return $"After {timeS:0.###} s, {crowd.NameOf(first)} and {crowd.NameOf(second)} graze for too long to be proven clear.";
    }

    /// <summary>Goes forward along one track. A keep-out has no arm and no points.</summary>
    private struct Follower(Arm? arm, double[][] points, Segment fixedAt)
    {
        private int next;
        private double legStartS;
        private Joints pose, turnPerS;

        public double LegEndS { get; private set; }

        public double SpeedMmPerS { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Reach(double timeS)
        {
            while (LegEndS <= timeS)
            {
                legStartS = LegEndS;
                pose = next < points.Length ? Joints.Of(points[next++]) : default;
                LegEndS = next < points.Length ? points[next][0] : double.PositiveInfinity;
                turnPerS = next < points.Length ? (Joints.Of(points[next]) - pose) * (1 / (LegEndS - legStartS)) : default;
                SpeedMmPerS = arm?.SweepMm(turnPerS) ?? 0;
            }
        }

        public readonly Segment At(double timeS) => arm?.SegmentAt(pose + turnPerS * (timeS - legStartS)) ?? fixedAt;
    }
}
