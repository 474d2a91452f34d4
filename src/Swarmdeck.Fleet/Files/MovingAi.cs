using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>The scenarios of the Moving AI benchmarks (Stern et al. 2019).</summary>
internal sealed class MovingAi : IProblemFormat
{
    private const int MostRobots = 10_000;

    // A scenario's row is a bucket, a map, its width and height, a start's x and y, and a goal's.
    private const int MapColumn = 1;
    private const int StartColumn = 4;
    private const int GoalColumn = 6;
    private const int FewestColumns = 8;

    public string Name => ".scen";

    public IProblem Read(ProblemFile file)
    {
        var rows = TextLine.AllOf(file.Text).FindAll(line => !line.Text.StartsWith("version", StringComparison.Ordinal));
        if (rows.Count == 0 || file.Robots > rows.Count)
            throw new InputException($"The scenario has {rows.Count} robots, so {file.Robots ?? 1} cannot be taken.");

        var robots = (int)Require.InRange(file.Robots ?? rows.Count, 1, MostRobots, "The number of robots");
        rows = rows[..robots];
        if (rows.Find(row => ColumnsOf(row).Length < FewestColumns) is { } tooShort)
            throw tooShort.Error("there must be a bucket, a map, its size, a start and a goal");

        var map = ReadMapBeside(file.Path, ColumnsOf(rows[0])[MapColumn]);
        var starts = new HashSet<Vec2>();
        var goals = new HashSet<Vec2>();
        var trips = rows.ConvertAll(row => (Take(row, StartColumn, "start", starts), Take(row, GoalColumn, "goal", goals)));
        return new GridProblem(map, trips);

        Vec2 Take(TextLine row, int column, string what, HashSet<Vec2> taken)
        {
            var columns = ColumnsOf(row);
            if (!int.TryParse(columns[column], out var x) || !int.TryParse(columns[column + 1], out var y) || !map.IsFree(x, y))
                throw row.Error($"the {what} is not a free cell of the map");
            if (!taken.Add(new Vec2(x, y)))
                throw row.Error($"the {what} is another robot's too");
            return new Vec2(x, y);
        }
    }

    /// <summary>Where a row has tabs, a map's name may have spaces.</summary>
    private static string[] ColumnsOf(TextLine row) =>
        row.Text.Split(row.Text.Contains('\t') ? '\t' : ' ', StringSplitOptions.RemoveEmptyEntries);

    private static CellMap ReadMapBeside(string scenarioPath, string name)
    {
        if (SiteReader.Beside(scenarioPath)(name) is not { } content)
            throw new InputException($"The map {Notes.Quote(name)} is not beside the scenario.");
        return MovingAiMap.Read(SiteFiles.TextOf(content));
    }

    private sealed class GridProblem(CellMap map, IReadOnlyList<(Vec2 Start, Vec2 Goal)> robots) : IProblem
    {
        /// <summary>Where there is no time limit.</summary>
        private const int Rounds = 5000;

        public JsonElement Solve(string? method, PlanningBudget budget)
        {
            if ((long)robots.Count * map.Free.Length > TrafficGraph.MostCached)
                throw new InputTooLargeException($"Robots times cells may be at most {TrafficGraph.MostCached}. Take fewer with --robots.");

            // Here greedy is the first plan that is found, with no improvement.
            method = Scheduler.Method(method);
            if (method == Scheduler.Greedy)
                budget = budget with { TimeLimit = TimeSpan.Zero };

            var travellers = robots.Select(robot => new Traveller(NodeOf(robot.Start), NodeOf(robot.Goal))).ToList();
            var paths = TrafficPlanner.Plan(new TrafficProblem(map.ToGraph(), travellers) { Lockstep = true }, budget, Rounds);
            var left = Enumerable.Range(0, robots.Count).Where(robot => paths[robot][^1] != travellers[robot].Goal);
            return WireJson.ToElement(new Plan([.. paths.Select(TrackOf)])
            {
                Method = method,
                Unrouted = [.. left.Select(robot => new UnroutedRobot($"{robot}", "No way to its goal was found."))],
            });
        }

        public Verdict Verify(JsonElement plan)
        {
            if (!StrictJson.Read<Dictionary<string, JsonElement>>(plan).TryGetValue("tracks", out var tracks))
                throw new InputException("tracks is missing.");
            return GridVerifier.Verify(map, robots, StrictJson.Read<Track[]>(tracks, "tracks"));
        }

        private int NodeOf(Vec2 cell) => (int)cell.Y * map.Width + (int)cell.X;

        private Track TrackOf(int[] path, int robot) =>
            new($"{robot}", [.. path.Select((node, t) => new double[] { t, node % map.Width, node / map.Width })]);
    }
}
