using System.Text.Json;
using Swarmdeck.Arms;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Arms.Tests.Planning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class DesiPetalBenchmark : IBenchmark
{
    public string Name => "arms-petal";

    public string Summary =>
        "[SHARED-FOLDER] DESI's petal with its outlines, between every two of its sets of targets, judged by the referee";

    public async Task RunAsync(string[] arguments)
    {
        var shared = arguments.FirstOrDefault("../shared");
        var cases = Enumerable.Range(1, 3)
            .Select(number => ArmCases.Read(Path.Combine(shared, $"data/arms/cases/desi-petal-{number}.json"))).ToList();

        // Each case starts where the one before it ends.
        List<Vec2[]> sets = [[.. cases[0].Robots.Select(robot => robot.StartDeg)],
            .. cases.Select(one => one.Robots.Select(robot => robot.GoalDeg).ToArray())];
        Console.WriteLine("| From, to | Arrived | Faults | Makespan, s | Bound, s | Sharpest, °/s | CPU, s | Peak, MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (from, starts) in sets.Index())
        {
            foreach (var (to, goals) in sets.Index().Where(set => set.Index != from))
            {
                var robots = cases[0].Robots.Select((robot, index) => robot with { StartDeg = starts[index], GoalDeg = goals[index] });
                var problem = cases[0] with { Robots = [.. robots] };
                var run = await PlanAfreshAsync(problem);
                var ruling = await ArmCases.JudgeAsync(Path.Combine(shared, "tools/referee.js"), problem, run.Result);
                Console.WriteLine($"| {from}, {to} | {ruling.Arrived} | {ruling.Faults.Count} | {ruling.Makespan:F2} | {ruling.Bound:F2} "
                    + $"| {ruling.SharpestDegPerS:F0} | {run.CpuS:F2} | {run.PeakMb:F0} |");
            }
        }
    }

    /// <summary>In a process that reads, plans and verifies.</summary>
    public static async Task<FreshRun<Plan>> PlanAfreshAsync(ArmProblem problem)
    {
        using var scratch = new ScratchFolder();
        var file = scratch.Write("problem.json", JsonSerializer.Serialize(problem, WireJson.Options));
        return await FreshProcess.RunAsync<Plan>(new ArmCasesBenchmark(), file);
    }
}

internal sealed class DesiScaleBenchmark : IBenchmark
{
    private const double PitchMm = 10.4;
    private const int TargetsPerRobot = 3;

    public string Name => "arms-scale";

    public string Summary => "A change of field of desi-5000, and of 32,000 such robots";

    public async Task RunAsync(string[] arguments)
    {
        var large = ArmPresets.Hexagonal(32_000, PitchMm).Select((at, id) => $"{id},{at.X},{at.Y}\n");
        Console.WriteLine("| Robots | With targets | Left | Makespan, s | CPU, s | Peak, MB |\n| --- | --- | --- | --- | --- | --- |");
        foreach (var layout in new[] { null, $"id,x,y\n{string.Concat(large)}" })
        {
            var instrument = new ArmInstrument(new InstallationSpec { Id = "a", Kind = "arms", Preset = "desi-5000", Layout = layout });
            var first = Assigned(instrument, seed: 1);
            var second = Assigned(instrument, seed: 2);
            var problem =
                second with { Robots = [.. second.Robots.Zip(first.Robots, (robot, before) => robot with { StartDeg = before.GoalDeg })] };

            var run = await DesiPetalBenchmark.PlanAfreshAsync(problem);
            Console.WriteLine($"| {problem.Robots.Count} | {problem.Robots.Count(robot => robot.TargetId is not null)} "
                + $"| {run.Result.Unrouted.Count} | {run.Result.MakespanS():F2} | {run.CpuS:F1} | {run.PeakMb:F0} |");
        }
    }

    private static ArmProblem Assigned(ArmInstrument instrument, int seed)
    {
        var field = GeneratedSky.Field("f", "f", 10, 30, instrument.Spec, TargetsPerRobot * instrument.Arms.Count, 0, seed);
        var request = instrument.Request(instrument.Home, PlacedField.Of(field, instrument.Spec, null));
        return ArmAssigner.Assign(request, new PlanningBudget()).Problem;
    }
}
