using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Simulation;

namespace Swarmdeck.Benchmarks;

internal sealed class LiLimBenchmark : IBenchmark
{
    public string Name => "li-lim";

    public string Summary => "FOLDER SECONDS [NAME...]: vehicles and distance on a class of Li & Lim, against ../best-known.csv.";

    public Task RunAsync(string[] arguments)
    {
        var budget = new PlanningBudget(TimeLimit: TimeSpan.FromSeconds(double.Parse(arguments[1], CultureInfo.InvariantCulture)));
        var known = File.ReadLines(Path.Combine(arguments[0], "..", "best-known.csv")).Select(line => line.Split(','))
            .ToDictionary(row => row[0]);
        var used = 0;
        var fewest = 0;
        var unsound = 0;
        var gaps = new List<double>();
        Console.WriteLine("| Instance | Vehicles | Best known | Distance over best known |\n| --- | --- | --- | --- |");
        var all = Directory.GetFiles(arguments[0], "*.txt").Select(Path.GetFileNameWithoutExtension).Order();
        foreach (var name in arguments.Length > 2 ? arguments[2..] : [.. all])
        {
            var problem = LiLimProblem.Read(File.ReadAllText(Path.Combine(arguments[0], $"{name}.txt")));
            var plan = problem.Solve(null, budget);
            var vehicles = plan.GetProperty("vehicles").GetInt32();
            var best = int.Parse(known[name][3], CultureInfo.InvariantCulture);
            var gap = plan.GetProperty("distance").GetDouble() / double.Parse(known[name][4], CultureInfo.InvariantCulture) - 1;
            used += vehicles;
            fewest += best;
            if (problem.Verify(plan) is not { Safe: true, Complete: true })
                unsound++;
            if (vehicles == best)
                gaps.Add(gap);
            Console.WriteLine($"| {name} | {vehicles} | {best} | {gap:P2} |");
        }

        var meanGap = gaps.DefaultIfEmpty().Average();
        Console.WriteLine($"{used} vehicles, best known {fewest}; {meanGap:P2} further where they match; {unsound} unsafe or incomplete.");
        return Task.CompletedTask;
    }
}

internal sealed class MovingAiBenchmark : IBenchmark
{
    public string Name => "moving-ai";

    public string Summary => "FOLDER SECONDS ROBOTS...: sum of costs on each map's first scenario, against LaCAM3 at 5 s in ../peers.csv.";

    public Task RunAsync(string[] arguments)
    {
        var budget = new PlanningBudget(TimeLimit: TimeSpan.FromSeconds(double.Parse(arguments[1], CultureInfo.InvariantCulture)));
        Console.WriteLine(
            "| Scenario | Robots | Arrived | Safe | Sum of costs | Over LaCAM3 | Took |\n| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var peer in File.ReadLines(Path.Combine(arguments[0], "..", "peers.csv")).Select(line => line.Split(','))
            .Where(row => row[1].Contains("anytime") && arguments.Skip(2).Contains(row[3])))
        {
            var path = Path.Combine(arguments[0], $"{peer[2]}.scen");
            var robots = int.Parse(peer[3], CultureInfo.InvariantCulture);
            var began = DateTime.UtcNow;
            var problem = new MovingAi().Read(new ProblemFile(path, File.ReadAllText(path), null, robots));
            var plan = problem.Solve(null, budget);
            var took = DateTime.UtcNow - began;
            var verdict = problem.Verify(plan);
            var cost = plan.As<Plan>().Tracks.Sum(track => track.Points[^1][0]);
            Console.WriteLine($"| {peer[2]} | {robots} | {robots - verdict.NotArrived.Count} | {verdict.Safe} | {cost} "
                + $"| {cost / double.Parse(peer[5], CultureInfo.InvariantCulture) - 1:P1} | {took.TotalSeconds:0.0} s |");
        }

        return Task.CompletedTask;
    }
}

internal sealed class FleetYardBenchmark : IBenchmark
{
    public string Name => "fleet-yard";

    public string Summary =>
        "[SEEDS]: deadlines met of 40 on the paper's set-up, by greedy and best, as planned and as driven (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var seeds = arguments is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 3;
        Console.WriteLine("| Obstacles | Robots | Planned: greedy, best | Driven: greedy, best "
            + "| Runs worse by priority: planned, driven | Runs with fewer met | Unsound |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (label, knownObstacles, unknownObstacles) in new[] { ("none", 0, 0), ("8 known", 8, 0), ("8 unknown", 0, 8) })
        {
            for (var robots = 1; robots <= 8; robots++)
            {
                var settings = WireJson.ToElement(new { robots, knownObstacles, unknownObstacles });
                var runs = new List<(ScenarioOutcome Greedy, ScenarioOutcome Best)>();
                for (var seed = 1; seed <= seeds; seed++)
                    runs.Add((await RunAsync("greedy", seed), await RunAsync("best", seed)));
                var unsound = runs.Count(run => !run.Greedy.Succeeded || !run.Best.Succeeded);
                Console.WriteLine($"| {label} | {robots} | {Means("plannedDeadlinesMet")} | {Means("deadlinesMet")} "
                    + $"| {Worse("plannedPriorityScore")}, {Worse("priorityScore")} | {Worse("deadlinesMet")} | {unsound} |");

                Task<ScenarioOutcome> RunAsync(string method, int seed) =>
                    new YardScenario().RunAsync(settings, method, seed, new Progress<string>(), default);

                string Means(string metric) =>
                    $"{runs.Average(run => run.Greedy.Metrics[metric]):0.0}, {runs.Average(run => run.Best.Metrics[metric]):0.0}";

                int Worse(string metric) => runs.Count(run => run.Best.Metrics[metric] < run.Greedy.Metrics[metric]);
            }
        }
    }
}

internal sealed class FleetShiftBenchmark : IBenchmark
{
    public string Name => "fleet-shift";

    public string Summary => "[SEED [JSON]]: 30 robots for 8 simulated hours, with faults and the controller killed.";

    public async Task RunAsync(string[] arguments)
    {
        var settings = Core.Input.StrictJson.Parse(arguments.ElementAtOrDefault(1) ?? "{}", "The settings");
        var seed = int.Parse(arguments.FirstOrDefault() ?? "1", CultureInfo.InvariantCulture);
        var outcome = await new ShiftScenario().RunAsync(settings, null, seed, new Progress<string>(Console.Error.WriteLine), default);
        var metrics = string.Join(", ", outcome.Metrics.Select(metric => $"{metric.Key} {metric.Value}"));
        Console.WriteLine($"{metrics}; {Environment.CpuUsage.TotalTime.TotalSeconds:0} s of CPU");
    }
}
