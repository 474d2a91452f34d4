using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Timing;

/// <summary>
/// Clear paths through shared knots, with their times. All bugs turn first and then walk, which keeps the rule on groups; each
/// step lasts as long as its longest walk needs, which keeps the rule on speed.
/// </summary>
internal sealed class Timetable
{
    /// <summary>A plan's times are whole milliseconds.</summary>
    private const double TickS = 1e-3;

    private readonly RoutingModel model;
    private readonly Vec2[][] paths;
    private readonly double[] turnsDeg;

    // From the moment that the walking begins.
    private readonly double[] timesS;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Timetable(RoutingModel model, Vec2[][] paths, double[] turnsDeg)
    {
        this.model = model;
        this.paths = paths;
        this.turnsDeg = [.. turnsDeg];
        var longestStepsMm = new double[paths[0].Length - 1];
        for (var bug = 0; bug < model.Count; bug++)
        {
            var path = paths[bug];
            var axis = model.AxisAfter(bug, turnsDeg[bug]);
            for (var step = 0; step < longestStepsMm.Length; step++)
                longestStepsMm[step] = Math.Max(longestStepsMm[step], Headings.Walk(path[step + 1] - path[step], axis));
        }

        timesS = new double[paths[0].Length];
        for (var step = 0; step < longestStepsMm.Length; step++)
        {
            var durationS = Math.Max(TickS, longestStepsMm[step] / model.Geometry.SpeedMmPerS);
            timesS[step + 1] = timesS[step] + WholeTicks(durationS);
        }
    }

    public double MakespanS => TurningS + timesS[^1];

    private double TurningS => WholeTicks(turnsDeg.Max(Math.Abs) / model.Geometry.TurnDegPerS);

    public static Timetable WithBestTurns(RoutingModel model, Vec2[][] paths)
    {
        var turnsDeg = new double[model.Count];
        Headings.Choose(model, WalkMm, turnsDeg);
        return new Timetable(model, paths, turnsDeg);

        double WalkMm(int bug, double turnDeg)
        {
            var axis = model.AxisAfter(bug, turnDeg);
            return paths[bug].Zip(paths[bug].Skip(1), (from, to) => Headings.Walk(to - from, axis)).Sum();
        }
    }

    /// <summary>Tracks with as few corners and as little turning as these times allow.</summary>
    public Track[] ToTracks(Duty[] duties, double marginMm)
    {
        // Straighter paths may need less time, and new times put kinks in the speed, which the second straightening takes out.
        new Straightener(model, paths, timesS, marginMm).Straighten(duties);
        return new Timetable(model, paths, turnsDeg).Finish(duties, marginMm);
    }

    private Track[] Finish(Duty[] duties, double marginMm)
    {
        var corners = new Straightener(model, paths, timesS, marginMm).Straighten(duties);
        for (var bug = 0; bug < model.Count; bug++)
        {
            if (turnsDeg[bug] != 0)
                turnsDeg[bug] = LeastTurn(bug, corners[bug]);
        }

        var turningS = TurningS;
        return [.. corners.Select((knots, bug) => ToTrack(bug, knots, turningS))];
    }

    private static double WholeTicks(double durationS) => Math.Ceiling(durationS / TickS) * TickS;

    /// <summary>A straightened path is shorter, and may keep its times with less of a turn than was chosen for it.</summary>
    private double LeastTurn(int bug, List<int> corners) =>
        Headings.Choices(model, bug).FirstOrDefault(turnDeg => KeepsTimes(bug, corners, turnDeg), turnsDeg[bug]);

    private bool KeepsTimes(int bug, List<int> corners, double turnDeg)
    {
        var axis = model.AxisAfter(bug, turnDeg);
        foreach (var (from, to) in corners.Zip(corners.Skip(1)))
        {
            var walkMm = Headings.Walk(paths[bug][to] - paths[bug][from], axis);
            if (walkMm > model.Geometry.SpeedMmPerS * (timesS[to] - timesS[from]))
                return false;
        }

        return true;
    }

    private Track ToTrack(int bug, List<int> knots, double turningS)
    {
        var robot = model.Robots[bug];
        var path = paths[bug];
        while (knots.Count > 1 && path[knots[^1]] == path[knots[^2]])
            knots.RemoveAt(knots.Count - 1);

        List<double[]> points = [[0, robot.StartMm.X, robot.StartMm.Y, robot.StartHeadingDeg]];
        var headingDeg = robot.StartHeadingDeg + turnsDeg[bug];

        // The first knot repeats the start, and is needed only to mark the end of the turning.
        var waitsForTurning = turningS > 0 && knots.Count > 1;
        foreach (var knot in knots.Skip(waitsForTurning ? 0 : 1))
            points.Add([Math.Round(turningS + timesS[knot], 3), path[knot].X, path[knot].Y, headingDeg]);
        return new Track(robot.Id, points) { Tier = knots.Count <= 2 ? "straight" : "detour" };
    }
}
