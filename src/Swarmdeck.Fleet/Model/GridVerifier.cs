using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>Checks a plan by the Moving AI rules: one free cell a second, and no two robots sharing a cell or swapping.</summary>
internal static class GridVerifier
{
    private const int MostFaults = 100;
    private const int LatestS = 100_000;

    public static Verdict Verify(CellMap map, IReadOnlyList<(Vec2 Start, Vec2 Goal)> robots, IReadOnlyList<Track> tracks)
    {
        var faults = new List<string>();
        var points = robots.Select(robot => (IReadOnlyList<double[]>)[[0, robot.Start.X, robot.Start.Y]]).ToArray();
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

        var makespanS = Math.Ceiling(points.Max(track => track[^1][0]));
        var now = robots.Select(robot => robot.Start).ToArray();
        var passed = new int[robots.Count];
        for (var t = 1; t <= makespanS && faults.Count < MostFaults; t++)
        {
            var cells = new Dictionary<Vec2, int>();
            var moves = new Dictionary<(Vec2, Vec2), int>();
            for (var robot = 0; robot < now.Length; robot++)
            {
                var from = now[robot];
                var to = now[robot] = At(points[robot], t, ref passed[robot]);
                if (to.X % 1 != 0 || to.Y % 1 != 0 || !map.IsFree((int)to.X, (int)to.Y) || from.DistanceTo(to) > 1)
                    faults.Add($"Robot {robot} makes an illegal step to {to} at {t} s.");
                else if (cells.TryGetValue(to, out var other) || moves.TryGetValue((to, from), out other))
                    faults.Add($"Robots {other} and {robot} collide at {to} at {t} s.");
                cells[to] = moves[(from, to)] = robot;
            }
        }

        var left = Enumerable.Range(0, robots.Count)
            .Where(robot => new Vec2(points[robot][^1][1], points[robot][^1][2]) != robots[robot].Goal);
        return new Verdict(faults, [.. left.Select(robot => $"{robot}")], makespanS);
    }

    private static Vec2 At(IReadOnlyList<double[]> points, int timeS, ref int passed)
    {
        while (passed + 1 < points.Count && points[passed + 1][0] <= timeS)
            passed++;
        var a = points[passed];
        var b = points[Math.Min(passed + 1, points.Count - 1)];
        var at = Vec2.Lerp(new Vec2(a[1], a[2]), new Vec2(b[1], b[2]), a == b ? 0 : (timeS - a[0]) / (b[0] - a[0]));
        return new Vec2(Math.Round(at.X, 6), Math.Round(at.Y, 6));
    }
}
