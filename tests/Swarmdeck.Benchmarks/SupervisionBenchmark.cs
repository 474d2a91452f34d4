using System.Diagnostics;
using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision;
using Swarmdeck.Supervision.Planning;
using Swarmdeck.Supervision.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class SupervisionBenchmark : IBenchmark
{
    private const int Seeds = 20;

    public string Name => "supervision";

    public string Summary => "TOOLS-FOLDER [METHOD]: makespan over the known optimum on make-case.js's problems";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine($"| Method | Robots | Operators | Solved of {Seeds} | Optimal | Mean over optimum | Worst | Slowest, s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var method in arguments.Length > 1 ? arguments[1..] : SupervisionPlanner.Methods)
        {
            foreach (var (robots, operators) in ((int, int)[])[(8, 1), (8, 2), (8, 4), (50, 5), (200, 10)])
            {
                var ratios = new List<double>();
                var slowestS = 0.0;
                foreach (var problem in await Cases.PlantedAsync(arguments[0], robots, operators, Seeds))
                {
                    var watch = Stopwatch.StartNew();
                    var verdict = SupervisionVerifier.Verify(problem, new SupervisionPlanner(method).Plan(problem, new PlanningBudget()));
                    slowestS = Math.Max(slowestS, watch.Elapsed.TotalSeconds);
                    if (!verdict.Safe)
                        throw new InvalidOperationException(verdict.Faults[0]);
                    if (verdict.Complete)
                        ratios.Add(verdict.MakespanS / Cases.PlantedOptimumS(problem));
                }

                var quality = ratios.Count > 0 ? $"{ratios.Average():F4} | {ratios.Max():F4}" : " | ";
                Console.WriteLine(
                    $"| {method} | {robots} | {operators} | {ratios.Count} | {ratios.Count(r => r == 1)} | {quality} | {slowestS:F2} |");
            }
        }
    }
}
