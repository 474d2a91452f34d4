using System.Diagnostics;
using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;
using Swarmdeck.Orbit.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class OrbitTourBenchmark : IBenchmark
{
    public string Name => "orbit-tours";

    public string Summary =>
        "thesis [RUNS] | long [RUNS] | against [SEEDS] | exhaustive [SEEDS]: the collector's planners.";

    public Task RunAsync(string[] arguments)
    {
        int Count(int usual) => arguments is [_, var given] ? int.Parse(given, CultureInfo.InvariantCulture) : usual;
        (arguments.FirstOrDefault() switch
        {
            "against" => () => Against(Count(100)),
            "exhaustive" => () => Exhaustive(Count(20)),
            "long" => () => Thesis(Count(100), OrbitSettings.LongestHorizonS),
            _ => (Action)(() => Thesis(Count(100), null)),
        })();
        return Task.CompletedTask;
    }

    /// <summary>
    /// The thesis's figures 3.1 to 3.10: each timing, many times on one problem of each size, with room for every target.
    /// </summary>
    /// <param name="horizonS">In place of the scenario's. The thesis has none, so its targets have time to come round.</param>
    private static void Thesis(int runs, double? horizonS)
    {
        Console.WriteLine("| Targets | Method | Cost (m/s) | Generations | Time (ms) | Plan takes (s) | Different orders |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var targets in (int[])[5, 10, 15])
        {
            foreach (var timing in Enum.GetValues<OrbitGeneticTiming>().Cast<OrbitGeneticTiming?>().Append(null))
            {
                var problem = Tours.Generated(targets, seed: 1) with { Capacity = targets, Genetic = new() { Timing = timing ?? default } };
                problem = problem with { HorizonS = horizonS ?? problem.HorizonS };
                var all = Enumerable.Range(1, runs).Select(seed => Timed(problem, timing is null ? "best" : "genetic", seed)).ToList();
                var orders = all.DistinctBy(run => string.Join(' ', run.Tour.Stops.Select(stop => stop.TargetId))).Count();
                Console.WriteLine($"| {targets} | {timing?.ToString() ?? "best"} | {all.Average(run => run.Tour.Cost):0.00} "
                    + $"| {all.Average(run => run.Tour.CostByGeneration.Count - 1):0} | {all.Average(run => run.Ms):0.0} "
                    + $"| {all.Average(run => run.Tour.Stops[^1].TimeS):0} | {orders} |");
            }
        }
    }

    private static void Against(int seeds)
    {
        var pairs = Enumerable.Range(1, seeds).Select(seed => Tours.Generated(15, seed) is var problem
            ? (Genetic: Timed(problem, "genetic", seed), Best: Timed(problem, "best", seed)) : default).ToList();
        var shares = pairs.ConvertAll(pair => pair.Best.Tour.Cost / pair.Genetic.Tour.Cost);
        Console.WriteLine($"15 targets, {seeds} problems: best costs {shares.Average():0.000} of genetic, at worst {shares.Max():0.000}, "
            + $"and over 0.9 in {shares.Count(share => share > 0.9)}. "
            + $"It takes {pairs.Average(pair => pair.Best.Ms):0.0} ms against {pairs.Average(pair => pair.Genetic.Ms):0.0} ms, "
            + $"and is the slower {pairs.Count(pair => pair.Best.Ms > pair.Genetic.Ms)} times.");
    }

    private static void Exhaustive(int seeds)
    {
        for (var targets = 2; targets <= 7; targets++)
        {
            var excess = Enumerable.Range(1, seeds).Select(seed => Tours.Generated(targets, seed))
                .Select(problem => Timed(problem, "best", 1).Tour.Cost / Tours.Exhaustive(problem) - 1).ToList();
            Console.WriteLine(
                $"{targets} targets: best matches in {excess.Count(share => share < 1e-9)} of {seeds}; worst excess {excess.Max():P4}.");
        }
    }

    private static (Tour Tour, double Ms) Timed(TourProblem problem, string method, int seed)
    {
        var began = Stopwatch.GetTimestamp();
        return (TourPlanner.Plan(problem, method, new PlanningBudget(seed)), Stopwatch.GetElapsedTime(began).TotalMilliseconds);
    }
}
