using System.Diagnostics;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using Swarmdeck.Starbugs.Tests.Planning;

namespace Swarmdeck.Benchmarks;

internal sealed class RoutingScaleBenchmark : IBenchmark
{
    private const int Seeds = 3, Repeats = 15;

    public string Name => "routing-scale";

    public string Summary => "[SHARED-FOLDER] Time to the first complete Starbug plan at 300 and 3000 bugs";

    public async Task RunAsync(string[] arguments)
    {
        var tools = new ReferenceTools(Path.Combine(arguments.FirstOrDefault("../shared"), "tools"));
        Console.WriteLine($"The planner alone in a warm process, so no start-up time flatters the ratio; the least of {Repeats} runs.\n");
        Console.WriteLine(
            "| Seed | 300 bugs, ms | 3000 bugs, ms | Ratio | Bugs in, of 3000 | Faults |\n| --- | --- | --- | --- | --- | --- |");
        for (var seed = 1; seed <= Seeds; seed++)
        {
            var small = await tools.MakeCaseAsync(seed, 300);
            var large = await tools.MakeCaseAsync(seed, 3000);
            var times = Enumerable.Range(0, Repeats).Select(_ => (Small: Milliseconds(small), Large: Milliseconds(large))).ToList();
            var smallMs = times.Min(time => time.Small);
            var largeMs = times.Min(time => time.Large);
            var ruling = (await tools.JudgeAsync(large, FirstPlan(large)))[0];
            Console.WriteLine(
                $"| {seed} | {smallMs:F1} | {largeMs:F0} | {largeMs / smallMs:F1} | {ruling.Arrived} | {ruling.Faults.Count} |");
        }
    }

    private static Contracts.Plan FirstPlan(StarbugProblem problem) =>
        StarbugPlanners.Named("best").Plan(problem, new PlanningBudget(TimeLimit: TimeSpan.Zero));

    private static double Milliseconds(StarbugProblem problem)
    {
        var watch = Stopwatch.StartNew();
        return FirstPlan(problem).Unrouted.Count == 0
            ? watch.Elapsed.TotalMilliseconds
            : throw new InvalidOperationException("The plan is partial.");
    }
}
