using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model;

/// <summary>Checks a plan by the Moving AI rules: one free cell a second, and no two robots sharing a cell or swapping.</summary>
internal static class GridVerifier
{
    private const int MostFaults = 100;

    /// <summary>Every second is checked, so this bounds the time that a plan can make the check take.</summary>
    private const int LatestS = 100_000;

    public static Verdict Verify(CellMap map, IReadOnlyList<(Vec2 Start, Vec2 Goal)> robots, IReadOnlyList<Track> tracks)
    {
        var faults = new List<string>();
        var points = PointsByRobot(robots, tracks, faults);
        var makespanS = Math.Ceiling(points.Max(track => track[^1][0]));
        CheckSteps(map, points, makespanS, faults);

        var notArrived = Enumerable.Range(0, robots.Count).Where(robot => CellOf(points[robot][^1]) != robots[robot].Goal);
        return new Verdict(faults, [.. notArrived.Select(robot => $"{robot}")], makespanS);
    }

    /// <summary>A robot without a sound track stays at its start.</summary>
    private static IReadOnlyList<double[]>[] PointsByRobot(
        IReadOnlyList<(Vec2 Start, Vec2 Goal)> robots, IReadOnlyList<Track> tracks, List<string> faults)
    {
        var points = robots.Select(IReadOnlyList<double[]> (robot) => [[0, robot.Start.X, robot.Start.Y]]).ToArray();
        var given = new HashSet<int>();
        foreach (var track in tracks)
        {
            if (!int.TryParse(track.Id, out var robot) || robot < 0 || robot >= robots.Count || !given.Add(robot))
                faults.Add($"The track '{track.Id}' is for no robot, or for one that has another.");
            else if (track.Points.Any(point => point.Length != 3 || point[0] > LatestS))
                throw new InputException($"The points of robot {robot} must be [t, x, y], with t at most {LatestS}.");
            else if (track.Points is not [var first, ..] || !first.SequenceEqual(points[robot][0]))
                faults.Add($"Robot {robot} does not begin at its start at time 0.");
            else if (track.Points.Zip(track.Points.Skip(1)).Any(pair => pair.Second[0] <= pair.First[0]))
                faults.Add($"The times of robot {robot} do not rise.");
            else
                points[robot] = track.Points;
        }
        return points;
    }

    private static void CheckSteps(CellMap map, IReadOnlyList<double[]>[] points, double makespanS, List<string> faults)
    {
        var cells = Array.ConvertAll(points, track => CellOf(track[0]));
        var passed = new int[points.Length];
        for (var t = 1; t <= makespanS && faults.Count < MostFaults; t++)
        {
            var robotByCell = new Dictionary<Vec2, int>();
            var robotByMove = new Dictionary<(Vec2 From, Vec2 To), int>();
            for (var robot = 0; robot < points.Length; robot++)
            {
                var from = cells[robot];
                var to = PlaceAt(t, points[robot], ref passed[robot]);
                if (!IsFreeCell(map, to) || from.DistanceTo(to) > 1)
                    faults.Add($"Robot {robot} makes an illegal step to {to} at {t} s.");
                else if (robotByCell.TryGetValue(to, out var other) || robotByMove.TryGetValue((to, from), out other))
                    faults.Add($"Robots {other} and {robot} collide at {to} at {t} s.");

                cells[robot] = to;
                robotByCell[to] = robot;
                robotByMove[(from, to)] = robot;
            }
        }
    }

    private static bool IsFreeCell(CellMap map, Vec2 place) =>
        double.IsInteger(place.X) && double.IsInteger(place.Y) && map.IsFree((int)place.X, (int)place.Y);

    private static Vec2 CellOf(double[] point) => new(point[1], point[2]);

    /// <param name="passed">The index of the last point that is not after the time, which is kept from call to call.</param>
    private static Vec2 PlaceAt(int timeS, IReadOnlyList<double[]> points, ref int passed)
    {
        while (passed + 1 < points.Count && points[passed + 1][0] <= timeS)
            passed++;

        var before = points[passed];
        var after = points[Math.Min(passed + 1, points.Count - 1)];
        var share = before == after ? 0 : (timeS - before[0]) / (after[0] - before[0]);
        var place = Vec2.Lerp(CellOf(before), CellOf(after), share);
        return new Vec2(Math.Round(place.X, 6), Math.Round(place.Y, 6));
    }
}
