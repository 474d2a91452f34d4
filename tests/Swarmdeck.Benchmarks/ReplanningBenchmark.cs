using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Planning;
using Swarmdeck.Supervision.Routes;
using Swarmdeck.Supervision.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class ReplanningBenchmark : IBenchmark
{
    private const int Maps = 20;

    public string Name => "replanning";

    public string Summary => "Seconds that re-planning saves over waiting, on random maps, in the form of Zanlongo's table 4.1";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine($"| Robots | Operators | rrt: solved of {Maps} | waiting, s | saved, s | best: solved | waiting, s | saved, s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var robots in (int[])[2, 4, 8])
        {
            foreach (var operators in (int[])[1, 2, 4, 8])
            {
                Console.WriteLine(
                    $"| {robots} | {operators} | {Measure("rrt", robots, operators)} | {Measure("best", robots, operators)} |");
            }
        }

        return Task.CompletedTask;
    }

    private static string Measure(string method, int robots, int operators)
    {
        double? MakespanS(IEnumerable<IRoute> routes)
        {
            if (new SupervisionPlanner(method).Schedule([.. routes], operators, 0, new PlanningBudget()) is not { } schedule)
                return null;
            if (Cases.Verify(schedule, operators) is not { Safe: true, Complete: true } verdict)
                throw new InvalidOperationException("A schedule is not safe.");
            return verdict.MakespanS;
        }

        var solved = Enumerable.Range(1, Maps).Select(seed => Cases.OnRandomMap(seed, robots))
            .Select(routes => (WaitingS: MakespanS(routes.Select(route => new FixedRoute(route.Legs))), ReplannedS: MakespanS(routes)))
            .Where(run => run is (not null, not null)).ToList();
        return $"{solved.Count} | {solved.Average(run => run.WaitingS):F1} | {solved.Average(run => run.WaitingS - run.ReplannedS):F2}";
    }
}
