using System.Diagnostics;
using System.Globalization;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Phases;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Sites.Files;

namespace Swarmdeck.Benchmarks;

internal sealed class LiveLiLimBenchmark : IBenchmark
{
    public string Name => "li-lim-live";

    public string Summary => "FILE...: vehicles on Li & Lim's problems, with no more search than one live schedule gets.";

    public Task RunAsync(string[] arguments)
    {
        var vehicles = 0;
        var slowestS = 0.0;
        foreach (var path in arguments)
        {
            var problem = LiLimProblem.Read(File.ReadAllText(path));
            var watch = Stopwatch.StartNew();
            var plan = problem.Solve(null, new PlanningBudget(), ScheduleSnapshot.RoundsFor(problem.Jobs, problem.Jobs, isPart: false));
            slowestS = Math.Max(slowestS, watch.Elapsed.TotalSeconds);
            if (problem.Verify(plan) is not { Safe: true, Complete: true })
                throw new InvalidOperationException($"{path} is not served.");
            vehicles += plan.GetProperty("vehicles").GetInt32();
        }

        Console.WriteLine($"{arguments.Length} problems are served by {vehicles} vehicles, the slowest in {slowestS:F2} s.");
        return Task.CompletedTask;
    }
}

internal sealed class LiveMovingAiBenchmark : IBenchmark
{
    public string Name => "moving-ai-live";

    public string Summary => "ROBOTS SCENARIO...: one plan by a live site's rules and budget, in which no robot follows another closely.";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Scenario | Arrived | Sum of costs | Makespan | Seconds |\n| --- | --- | --- | --- | --- |");
        foreach (var path in arguments[1..])
        {
            var rows = File.ReadLines(path).Skip(1).Take(Number(arguments[0])).Select(line => line.Split('\t')).ToList();
            var map = MovingAiMap.Read(File.ReadAllText(Path.Combine(Path.GetDirectoryName(path), rows[0][1])));
            var travellers = rows.ConvertAll(row => new Traveller(NodeOf(row[4], row[5]), NodeOf(row[6], row[7])));
            var watch = Stopwatch.StartNew();
            var paths = TrafficPlanner.Plan(new TrafficProblem(map.ToGraph(), travellers), new PlanningBudget(), Routing.Rounds);
            var arrivals = travellers.Zip(paths, (robot, way) => robot.ArrivalOn(way)).OfType<int>().ToList();
            Console.WriteLine($"| {Path.GetFileName(path)} | {arrivals.Count} of {rows.Count} | {arrivals.Sum()} | {arrivals.Max()} "
                + $"| {watch.Elapsed.TotalSeconds:F1} |");

            int NodeOf(string x, string y) => Number(y) * map.Width + Number(x);
        }

        return Task.CompletedTask;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
