using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Supervision.Tests;

/// <summary>Generated problems, for tests and benchmarks.</summary>
internal static class Cases
{
    private const int MapCells = 40;
    private const int ZonesOnMap = 10;

    /// <summary>From make-case.js, for seeds from 1. Each has a schedule in which no operator idles, so its optimum is its bound.</summary>
    public static async Task<SupervisionProblem[]> PlantedAsync(string tools, int robots, int operators, int seeds)
    {
        var script = $"const make = require(process.argv[1]).supervision; console.log(JSON.stringify(" +
            $"Array.from({{ length: {seeds} }}, (_, n) => make(n + 1, {robots}, {operators}).problem)))";
        var made = await Swarmdeck.Tests.Shell.RunAsync("node", "-e", script, Path.GetFullPath(Path.Combine(tools, "make-case.js")));
        return JsonSerializer.Deserialize<SupervisionProblem[]>(made.Output, WireJson.Options);
    }

    public static double PlantedOptimumS(SupervisionProblem problem) =>
        problem.Robots.SelectMany(robot => robot.Legs).Where(leg => leg.Supervised).Sum(leg => leg.DurationS) / problem.Operators;

    /// <summary>As in the paper's figure 4.5: zones of random size and place, and shortest ways between random free cells.</summary>
    public static IRoute[] OnRandomMap(int seed, int robots)
    {
        var random = new Random(seed);
        var zones = new bool[MapCells, MapCells];
        for (var zone = 0; zone < ZonesOnMap; zone++)
        {
            var width = random.Next(3, 11);
            var height = random.Next(3, 11);
            var left = random.Next(MapCells - width + 1);
            var top = random.Next(MapCells - height + 1);
            for (var cell = 0; cell < width * height; cell++)
                zones[left + cell % width, top + cell / width] = true;
        }

        Cell Free() => Enumerable.Repeat(0, int.MaxValue).Select(_ => new Cell(random.Next(MapCells), random.Next(MapCells)))
            .First(cell => !zones[cell.X, cell.Y]);
        return [.. Enumerable.Range(0, robots).Select(_ => GridRoute.Between(zones, Free(), Free()))];
    }

    public static SupervisionProblem ProblemOf(IEnumerable<IRoute> routes, int operators) =>
        new() { Operators = operators, Robots = [.. routes.Select((route, index) => new SupervisedRobot($"{index}", route.Legs))] };

    public static Verdict Verify(Planning.Schedule schedule, int operators) => SupervisionVerifier.Verify(
        ProblemOf(schedule.Routes, operators),
        new SupervisionPlan([.. schedule.StartsS.Select((starts, index) => new SupervisionTrack($"{index}", starts))]));
}
