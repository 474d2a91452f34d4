using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <summary>
/// Checks a whole motion in continuous time. Each pair is followed in steps no longer than its spare clearance could last at the speeds
/// of the two arms, so no overlap deeper than <see cref="ArmProblem.Slack"/> can fall between two looks. It finds the
/// pairs for itself, so that one which a planner overlooks is still checked.
/// </summary>
internal static class ArmVerifier
{
    private const int MostFaults = 1000;
    private const double Slack = ArmProblem.Slack;

    // Within these, a speed is finite and a step of time is not lost in rounding.
    private const double ShortestLegS = 1e-12;
    private const double LongestS = 1e6;

    /// <summary>A pair that grazes for longer than this many steps is not proven clear, and so is a fault.</summary>
    private const int MostSteps = 5_000_000;

    public static Verdict Verify(ArmProblem problem, Plan plan)
    {
        var bodies = new ArmBodies(problem);
        var faults = new List<string>();
        var tracks = SoundTracks(bodies, PointsById(problem, plan), faults);

        var pairs = PairsThatCanMeet(bodies);
        var clashes = new string?[pairs.Count];
        Parallel.For(0, clashes.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, pair =>
        {
            var (first, second) = pairs[pair];
            clashes[pair] = Clash(bodies, tracks, first, second);
        });
        faults.AddRange(clashes.OfType<string>());

        var notArrived = problem.Robots.Where((robot, index) => robot.GoalDeg.DistanceTo(Joints.Of(tracks[index][^1])) > Slack);
        var makespanS = tracks.Max(points => points[^1][0]);
        return new Verdict([.. faults.Take(MostFaults)], [.. notArrived.Select(robot => robot.Id)], makespanS);
    }

    /// <summary>Each body stays within a circle. These are swept from left to right, and two can meet only if theirs overlap.</summary>
    internal static List<(int First, int Second)> PairsThatCanMeet(ArmBodies bodies)
    {
        var circles = Enumerable.Range(0, bodies.Bodies).Select(body => CircleOf(bodies, body)).OrderBy(circle => circle.LeftMm).ToArray();
        var pairs = new List<(int First, int Second)>();
        foreach (var (index, one) in circles.Index())
        {
            var rightMm = one.CentreMm.X + one.RadiusMm;
            for (var next = index + 1; next < circles.Length && circles[next].LeftMm <= rightMm; next++)
            {
                var other = circles[next];
                var overlap = one.CentreMm.DistanceTo(other.CentreMm) <= one.RadiusMm + other.RadiusMm;
                if (overlap && (bodies.Moves(one.Body) || bodies.Moves(other.Body)))
                    AddIfNear(Math.Min(one.Body, other.Body), Math.Max(one.Body, other.Body));
            }
        }

        pairs.Sort();
        return pairs;

        // The circle around a long fixture holds many robots that are nowhere near it.
        void AddIfNear(int robot, int body)
        {
            var arm = bodies.Arms[robot];
            if (bodies.IsRobot(body) || bodies.StartOf(body).DistanceTo(arm.BaseMm) <= arm.ReachMm + bodies.ClearanceMm(robot, body))
                pairs.Add((robot, body));
        }
    }

    private static Circle CircleOf(ArmBodies bodies, int body)
    {
        if (bodies.IsRobot(body))
            return new Circle(body, bodies.Arms[body].BaseMm, bodies.Arms[body].ReachMm + bodies.BerthMm(body));

        var (fromMm, toMm) = bodies.StartOf(body);
        return new Circle(body, Vec2.Lerp(fromMm, toMm, 0.5), fromMm.DistanceTo(toMm) / 2 + bodies.BerthMm(body));
    }

    private static Dictionary<string, IReadOnlyList<double[]>> PointsById(ArmProblem problem, Plan plan)
    {
        var knownIds = problem.Robots.Select(robot => robot.Id).ToHashSet();
        var given = new Dictionary<string, IReadOnlyList<double[]>>();
        foreach (var track in plan.Tracks)
        {
            if (!knownIds.Contains(track.Id))
                throw new InputException($"The plan has a track for '{track.Id}', which is not in the problem.");
            if (!given.TryAdd(track.Id, track.Points))
                throw new InputException($"The plan has two tracks for '{track.Id}'.");
        }

        return given;
    }

    /// <summary>One for each robot. One that has no track, or a faulty one, is taken to stay at its start.</summary>
    private static double[][][] SoundTracks(ArmBodies bodies, Dictionary<string, IReadOnlyList<double[]>> given, List<string> faults)
    {
        var tracks = new double[bodies.Arms.Length][][];
        foreach (var (index, robot) in bodies.Problem.Robots.Index())
        {
            double[][] still = [((Joints)robot.StartDeg).At(0)];
            tracks[index] = given.TryGetValue(robot.Id, out var points) ? [.. points] : still;
            if (FaultOf(tracks[index], robot, bodies.Arms[index], bodies.Problem.Geometry) is { } fault)
            {
                faults.Add($"Robot {robot.Id} {fault}.");
                tracks[index] = still;
            }
        }

        return tracks;
    }

    private static bool IsWellFormed(double[] point) => point.Length == 3 && Array.TrueForAll(point, double.IsFinite);

    private static string? FaultOf(double[][] points, ArmRobot robot, Arm arm, ArmGeometry geometry)
    {
        if (points.Length == 0 || !Array.TrueForAll(points, IsWellFormed))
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
            if (Joints.Of(points[k - 1]).TimeTo(pose, geometry.SpeedDegPerS) > (toS - fromS) * (1 + Slack))
                return $"turns too fast at {fromS:0.###} s";
        }

        // Anyone's plan may be verified, so it is held only to a limit that the problem states.
        var isTooSharp = geometry.AccelerationDegPerS2 is not null
            && SpeedChanges.WorstShare(points, geometry.MostSpeedChange()) > 1 + Slack;
        return isTooSharp ? "changes its speed faster than accelerationDegPerS2 allows" : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static string? Clash(ArmBodies bodies, double[][][] tracks, int first, int second)
    {
        var one = new Follower(bodies.Arms[first], tracks[first], default);
        var other = second < tracks.Length
            ? new Follower(bodies.Arms[second], tracks[second], default)
            : new Follower(null, [], bodies.StartOf(second));
        var precision = bodies.PrecisionFor(first, second);
        var leastMm = bodies.ClearanceMm(first, second);
        if (bodies.Problem.Measured == true)
            leastMm = Math.Min(leastMm, bodies.DistanceMm(first, bodies.StartOf(first), second, bodies.StartOf(second)));

        var timeS = 0.0;
        one.Reach(timeS);
        other.Reach(timeS);
        for (var step = 0; step < MostSteps; step++)
        {
            var apartMm = bodies.DistanceMm(first, one.At(timeS), second, other.At(timeS), precision);

            // What starts within the slack may stay there, but nothing may move into its deeper half.
            if (step == 0 && apartMm >= leastMm - Slack)
                leastMm = Math.Min(leastMm, apartMm);
            if (apartMm < leastMm - Slack / 2)
                return $"At {timeS:0.###} s, {bodies.NameOf(first)} and {bodies.NameOf(second)} are too close: {apartMm:0.###} mm.";

            // The spare clearance is spent leg by leg, at each leg's own speed.
            var spareMm = apartMm - leastMm + Slack;
            while (spareMm > 0)
            {
                var untilS = Math.Min(one.LegEndS, other.LegEndS);
                var speed = one.SpeedMmPerS + other.SpeedMmPerS;
                if (double.IsInfinity(untilS))
                    return null;
                var costMm = speed * (untilS - timeS);
                timeS = costMm <= spareMm ? untilS : timeS + spareMm / speed;
                spareMm -= costMm;
                one.Reach(timeS);
                other.Reach(timeS);
            }
        }

        return $"After {timeS:0.###} s, {bodies.NameOf(first)} and {bodies.NameOf(second)} graze for too long to be proven clear.";
    }

    private readonly record struct Circle(int Body, Vec2 CentreMm, double RadiusMm)
    {
        public double LeftMm => CentreMm.X - RadiusMm;
    }

    /// <summary>Goes forward along one track. A keep-out has no arm and no points.</summary>
    private struct Follower(Arm? arm, double[][] points, Segment fixedAt)
    {
        private int next;
        private double legStartS;
        private Joints pose;
        private Joints turnPerS;

        public double LegEndS { get; private set; }

        public double SpeedMmPerS { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Reach(double timeS)
        {
            while (LegEndS <= timeS)
            {
                legStartS = LegEndS;
                pose = next < points.Length ? Joints.Of(points[next]) : default;
                next++;

                // After its last point it rests for ever.
                var hasLeg = next < points.Length;
                LegEndS = hasLeg ? points[next][0] : double.PositiveInfinity;
                turnPerS = hasLeg ? (Joints.Of(points[next]) - pose) * (1 / (LegEndS - legStartS)) : default;
                SpeedMmPerS = arm?.SweepMm(turnPerS) ?? 0;
            }
        }

        public readonly Segment At(double timeS) => arm?.SegmentAt(pose + turnPerS * (timeS - legStartS)) ?? fixedAt;
    }
}
