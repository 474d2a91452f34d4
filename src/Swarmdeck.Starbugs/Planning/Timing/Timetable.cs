using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Timing;

/// <summary>
/// Clear paths through shared knots, with their times. All bugs turn first and then walk, which keeps the rule on groups; each
/// step lasts as long as its longest walk needs, which keeps the rule on speed.
/// </summary>
internal sealed class Timetable
{
    private const double TickS = 1e-3;

    private readonly Course course;
    private readonly Vec2[][] paths;
    private readonly double[] turnsDeg;

    // From the moment that the walking begins.
    private readonly double[] timesS;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Timetable(Course course, Vec2[][] paths, double[] turnsDeg)
    {
        this.course = course;
        this.paths = paths;
        this.turnsDeg = [.. turnsDeg];
        timesS = new double[paths[0].Length];
        for (var bug = 0; bug < course.Count; bug++)
        {
            var axis = Axis(bug, turnsDeg[bug]);
            for (var knot = 1; knot < timesS.Length; knot++)
                timesS[knot] = Math.Max(timesS[knot], Headings.Walk(paths[bug][knot] - paths[bug][knot - 1], axis));
        }

        for (var knot = 1; knot < timesS.Length; knot++)
            timesS[knot] = timesS[knot - 1] + WholeTicks(Math.Max(TickS, timesS[knot] / course.Geometry.SpeedMmPerS));
    }

    public double MakespanS => TurningS + timesS[^1];

    private double TurningS => WholeTicks(turnsDeg.Max(Math.Abs) / course.Geometry.TurnDegPerS);

    public static Timetable WithBestTurns(Course course, Vec2[][] paths)
    {
        var turnsDeg = new double[course.Count];
        Headings.Choose(course, WalkMm, turnsDeg);
        return new Timetable(course, paths, turnsDeg);

        double WalkMm(int bug, double turnDeg)
        {
            var axis = Vec2.FromDegrees(course.Robots[bug].StartHeadingDeg + turnDeg);
            return paths[bug].Zip(paths[bug].Skip(1), (from, to) => Headings.Walk(to - from, axis)).Sum();
        }
    }

    /// <summary>Tracks with as few corners and as little turning as these times allow.</summary>
    public Track[] ToTracks(Duty[] duties, double marginMm)
    {
        // Straighter paths may need less time, and new times put kinks in the speed, which the second straightening takes out.
        new Straightener(course, paths, timesS, marginMm).Straighten(duties);
        return new Timetable(course, paths, turnsDeg).Finish(duties, marginMm);
    }

    private Track[] Finish(Duty[] duties, double marginMm)
    {
        var corners = new Straightener(course, paths, timesS, marginMm).Straighten(duties);
        for (var bug = 0; bug < course.Count; bug++)
            turnsDeg[bug] = turnsDeg[bug] == 0 ? 0 : LeastTurn(bug, corners[bug]);
        var turningS = TurningS;
        return [.. corners.Select((knots, bug) => ToTrack(bug, knots, turningS))];
    }

    private static double WholeTicks(double durationS) => Math.Ceiling(durationS / TickS) * TickS;

    private Vec2 Axis(int bug, double turnDeg) => Vec2.FromDegrees(course.Robots[bug].StartHeadingDeg + turnDeg);

    private double LeastTurn(int bug, List<int> knots) => Headings.Choices(course, bug).FirstOrDefault(
        turnDeg => knots.Zip(knots.Skip(1)).All(leg => Headings.Walk(paths[bug][leg.Second] - paths[bug][leg.First], Axis(bug, turnDeg))
            <= course.Geometry.SpeedMmPerS * (timesS[leg.Second] - timesS[leg.First])),
        turnsDeg[bug]);

    private Track ToTrack(int bug, List<int> knots, double turningS)
    {
        var robot = course.Robots[bug];
        var path = paths[bug];
        while (knots.Count > 1 && path[knots[^1]] == path[knots[^2]])
            knots.RemoveAt(knots.Count - 1);

        List<double[]> points = [[0, robot.StartMm.X, robot.StartMm.Y, robot.StartHeadingDeg]];
        foreach (var knot in knots.Skip(turningS > 0 && knots.Count > 1 ? 0 : 1))
            points.Add([Math.Round(turningS + timesS[knot], 3), path[knot].X, path[knot].Y, robot.StartHeadingDeg + turnsDeg[bug]]);
        return new Track(robot.Id, points) { Tier = knots.Count <= 2 ? "straight" : "detour" };
    }
}
