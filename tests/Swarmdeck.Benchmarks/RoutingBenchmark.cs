using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using Swarmdeck.Starbugs.Tests.Planning;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class RoutingBenchmark : IBenchmark
{
    private const int Seeds = 20;

    public string Name => "routing";

    public string Summary =>
        "[SHARED-FOLDER] Both Starbug methods on 20 generated field changes at 159 and 309 bugs, judged by the referee";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments is [FreshProcess.Flag, var path, var chosen])
        {
            var given = JsonSerializer.Deserialize<StarbugProblem>(await File.ReadAllTextAsync(path), WireJson.Options);
            given.Validate();
            var plan = StarbugPlanners.Named(chosen).Plan(given, new PlanningBudget());
            FreshProcess.Return(
                StarbugVerifier.Verify(given, plan).Safe ? plan : throw new InvalidOperationException("The plan is unsafe."));
            return;
        }

        var tools = new ReferenceTools(Path.Combine(arguments.FirstOrDefault("../shared"), "tools"));
        using var scratch = new ScratchFolder();
        Console.WriteLine($"Seeds 1 to {Seeds}. Each run is a fresh process that reads, plans and verifies.\n");
        Console.WriteLine(
            "| Bugs | Method | Fields complete | Bugs in | Faults | Makespan / bound: median, worst | Legs a bug | Mean turn, deg "
            + "| Wall s: median, worst | Worst CPU s | Peak MB |\n| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var bugs in (int[])[159, 309])
        {
            var runs = new List<(string Method, FreshRun<Plan> Run, Ruling Ruling)>();
            for (var seed = 1; seed <= Seeds; seed++)
            {
                var problem = await tools.MakeCaseAsync(seed, bugs);
                var file = scratch.Write("problem.json", JsonSerializer.Serialize(problem, WireJson.Options));
                foreach (var method in StarbugPlanners.Names)
                {
                    var run = await FreshProcess.RunAsync<Plan>(this, file, method);
                    runs.Add((method, run, (await tools.JudgeAsync(problem, run.Result))[0]));
                }
            }

            foreach (var rows in runs.GroupBy(row => row.Method))
                Print(bugs, rows.Key, [.. rows.Select(row => row.Run)], [.. rows.Select(row => row.Ruling)]);
        }
    }

    private static void Print(int bugs, string method, FreshRun<Plan>[] runs, Ruling[] rulings)
    {
        var ratios = rulings.Select(ruling => ruling.Makespan / ruling.Bound).ToList();
        var tracks = runs.SelectMany(run => run.Result.Tracks).Select(track => track.Points).ToList();
        var legs = tracks.Average(
            points => points.Zip(points.Skip(1)).Count(leg => (leg.First[1], leg.First[2]) != (leg.Second[1], leg.Second[2])));
        Console.WriteLine(
            $"| {bugs} | {method} | {rulings.Count(ruling => ruling.Arrived == bugs)} of {Seeds} "
            + $"| {100 * rulings.Average(r => r.Arrived) / bugs:F1}% "
            + $"| {rulings.Sum(ruling => ruling.Faults.Count)} | {ratios.Median():F2}, {ratios.Max():F2} | {legs:F1} "
            + $"| {tracks.Average(points => Math.Abs(points[^1][3] - points[0][3])):F1} "
            + $"| {runs.Select(run => run.WallS).Median():F2}, {runs.Max(run => run.WallS):F2} | {runs.Max(run => run.CpuS):F2} "
            + $"| {runs.Max(run => run.PeakMb):F0} |");
    }
}
