using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using Swarmdeck.Starbugs.Tests.Planning;

namespace Swarmdeck.Benchmarks;

internal sealed class AssignmentBenchmark : IBenchmark
{
    private const int Seeds = 5, UniformTargets = 200_000;

    public string Name => "assignment";

    public string Summary => "[SHARED-FOLDER] Assigning and routing Shapley on the real layouts, and 200,000 generated targets";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments is [FreshProcess.Flag, var folder, var chosen, var count, var givenSeed])
        {
            var budget = new PlanningBudget(int.Parse(givenSeed, CultureInfo.InvariantCulture));
            var request = chosen == "Shapley"
                ? ShapleyField.Request(Path.Combine(folder, "data", "sky"), int.Parse(count, CultureInfo.InvariantCulture))
                : Uniform(StarbugPresets.Layout($"taipan-{count}"), new Random(budget.Seed));
            var problem = StarbugAssigner.Assign(request, budget).Problem;
            FreshProcess.Return(new Routed(problem, StarbugPlanners.Named(null).Plan(problem, budget)));
            return;
        }

        var shared = arguments.FirstOrDefault("../shared");
        var tools = new ReferenceTools(Path.Combine(shared, "tools"));
        Console.WriteLine($"Seeds 1 to {Seeds}. Each run is a fresh process that reads, assigns and routes from home.\n");
        Console.WriteLine("| Field | Bugs | Targets taken, by seed | Not routed | Faults | Mean travel, mm "
            + "| Wall s: median, worst | Worst CPU s | Peak MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (field, bugs) in ((string, int)[])[("Shapley", 159), ("Shapley", 309), ("Uniform", 309)])
        {
            var runs = new List<FreshRun<Routed>>();
            var rulings = new List<Ruling>();
            for (var seed = 1; seed <= Seeds; seed++)
            {
                runs.Add(await FreshProcess.RunAsync<Routed>(this, shared, field, $"{bugs}", $"{seed}"));
                rulings.AddRange(await tools.JudgeAsync(runs[^1].Result.Problem, runs[^1].Result.Plan));
            }

            var taken = runs.Select(run => run.Result.Problem.Robots.Count(robot => robot.TargetId is not null));
            var travelMm = runs.SelectMany(run => run.Result.Problem.Robots).Average(robot => robot.GoalMm.DistanceTo(robot.HomeMm));
            Console.WriteLine(
                $"| {field} | {bugs} | {string.Join(" ", taken)} | {rulings.Sum(ruling => bugs - ruling.Arrived)} "
                + $"| {rulings.Sum(ruling => ruling.Faults.Count)} | {travelMm:F1} "
                + $"| {runs.Select(run => run.WallS).Median():F2}, {runs.Max(run => run.WallS):F2} | {runs.Max(run => run.CpuS):F2} "
                + $"| {runs.Max(run => run.PeakMb):F0} |");
        }
    }

    private static AssignmentRequest Uniform(StarbugLayout layout, Random random) => new(layout,
    [
        .. Enumerable.Range(0, UniformTargets).Select(id => new PlateTarget(
            new Target($"{id}", 0, 0) { Priority = random.Next(1, 101) },
            Vec2.FromDegrees(360 * random.NextDouble()) * (layout.Geometry.PlateRadiusMm * Math.Sqrt(random.NextDouble())))),
    ]);

    private sealed record Routed(StarbugProblem Problem, Plan Plan);
}
