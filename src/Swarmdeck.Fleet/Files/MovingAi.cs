using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;
using Swarmdeck.Fleet.Planning.Traffic;

namespace Swarmdeck.Fleet.Files;

/// <summary>The maps and scenarios of the Moving AI benchmarks (Stern et al. 2019).</summary>
internal sealed class MovingAi : IProblemFormat
{
    private const int LongestSide = 2048;
    private const int MostRobots = 10_000;

    public string Name => ".scen";

    public static CellMap ReadMap(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.TrimEntries);
        var height = Side("height");
        var width = Side("width");
        var first = Array.IndexOf(lines, "map") + 1;
        for (var row = first; row < first + height; row++)
        {
            if (lines.ElementAtOrDefault(row)?.Length != width)
                throw new InputException($"Line {row + 1} of the map must have {width} cells.");
        }

        return new CellMap(width, height, [.. lines.Skip(first).Take(height).SelectMany(row => row.Select(cell => cell is '.' or 'G'))]);

        int Side(string key) => lines.Take(4).FirstOrDefault(line => line.StartsWith(key, StringComparison.Ordinal)) is { } header
            && int.TryParse(header.AsSpan(key.Length), out var size)
                ? (int)Require.InRange(size, 1, LongestSide, $"The map's {key}")
                : throw new InputException($"The map's header gives no {key}.");
    }

    public IProblem Read(ProblemFile file)
    {
        var rows = file.Text.Split('\n', StringSplitOptions.TrimEntries).Select((line, index) => (Line: index + 1, Text: line))
            .Where(row => row.Text != "" && !row.Text.StartsWith("version", StringComparison.Ordinal))
            .Select(row => (row.Line,
            Cells: row.Text.Split(row.Text.Contains('\t') ? '\t' : ' ', StringSplitOptions.RemoveEmptyEntries))).ToList();
        if (rows.Count == 0 || file.Robots > rows.Count)
            throw new InputException($"The scenario has {rows.Count} robots, so {file.Robots ?? 1} cannot be taken.");
        rows = rows[..(int)Require.InRange(file.Robots ?? rows.Count, 1, MostRobots, "The number of robots")];
        if (rows.Find(row => row.Cells.Length < 8) is { Cells: not null } brief)
            throw new InputException($"On line {brief.Line}, there must be a bucket, a map, its size, a start and a goal.");

        var map = ReadMap(TextFile.ReadAll(new MemoryStream(SiteReader.Beside(file.Path)(rows[0].Cells[1])
            ?? throw new InputException($"The map {Notes.Quote(rows[0].Cells[1])} is not beside the scenario.")), SiteReader.MostBytes));
        var starts = new HashSet<Vec2>();
        var goals = new HashSet<Vec2>();
        return new GridProblem(map,
            [.. rows.Select(row => (Cell(row.Line, row.Cells[4..], "start", starts), Cell(row.Line, row.Cells[6..], "goal", goals)))]);

        Vec2 Cell(int line, string[] cells, string what, HashSet<Vec2> taken) =>
            !int.TryParse(cells[0], out var x) || !int.TryParse(cells[1], out var y) || !map.IsFree(x, y)
                ? throw new InputException($"On line {line}, the {what} is not a free cell of the map.")
                : taken.Add(new Vec2(x, y))
                    ? new Vec2(x, y)
                    : throw new InputException($"On line {line}, the {what} is another robot's too.");
    }

    private sealed class GridProblem(CellMap map, IReadOnlyList<(Vec2 Start, Vec2 Goal)> robots) : IProblem
    {
        private const int Rounds = 5000;

        public JsonElement Solve(string? method, PlanningBudget budget)
        {
            if ((long)robots.Count * map.Free.Length > TrafficGraph.MostCached)
                throw new InputTooLargeException($"Robots times cells may be at most {TrafficGraph.MostCached}. Take fewer with --robots.");
            method = Scheduler.Method(method);
            var problem = new TrafficProblem(map.ToGraph(),
                [.. robots.Select(robot => new Traveller(NodeOf(robot.Start), NodeOf(robot.Goal)))]);
            var paths = TrafficPlanner.Plan(problem with { Lockstep = true }, method == Scheduler.Best
                ? budget
                : budget with { TimeLimit = TimeSpan.Zero }, Rounds);
            var tracks = paths.Select((path, robot) =>
                new Track($"{robot}", [.. path.Select((cell, t) => new double[] { t, cell % map.Width, cell / map.Width })]));
            var left = Enumerable.Range(0, robots.Count).Where(robot => paths[robot][^1] != problem.Travellers[robot].Goal);
            return WireJson.ToElement(new Plan([.. tracks])
            {
                Method = method,
                Unrouted = [.. left.Select(robot => new UnroutedRobot($"{robot}", "No way to its goal was found."))],
            });
        }

        public Verdict Verify(JsonElement plan) =>
            StrictJson.Read<Dictionary<string, JsonElement>>(plan).TryGetValue("tracks", out var tracks)
            ? GridVerifier.Verify(map, robots, StrictJson.Read<Track[]>(tracks, "tracks"))
            : throw new InputException("tracks is missing.");

        private int NodeOf(Vec2 cell) => (int)cell.Y * map.Width + (int)cell.X;
    }
}
