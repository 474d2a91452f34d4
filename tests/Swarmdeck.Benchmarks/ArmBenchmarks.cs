using System.Diagnostics;
using System.Text.Json;
using Swarmdeck.Arms;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Arms.Planning.Navigation;
using Swarmdeck.Arms.Tests.Planning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Benchmarks;

internal sealed class ArmCasesBenchmark : IBenchmark
{
    public string Name => "arms-cases";

    public string Summary => "[SHARED-FOLDER] Two-arm plans against kaiju's recorded results, judged by the referee";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments is [FreshProcess.Flag, var path])
        {
            var problem = new ArmsKind()
                .ProblemFormats[0].Read(new ProblemFile(path, "", JsonDocument.Parse(File.ReadAllText(path)).RootElement, null));
            var plan = problem.Solve(null, new PlanningBudget());
            FreshProcess.Return(problem.Verify(plan).Safe ? plan : throw new InvalidOperationException("The plan is not safe."));
            return;
        }

        var shared = arguments.FirstOrDefault("../shared");
        Console.WriteLine("Each in a fresh process that reads, plans and verifies. kaiju's figures are in brackets.\n");
        Console.WriteLine("| Case | Arrived | Faults | Makespan, s | Bound, s | Sharpest, °/s | Points a track | CPU, s | Peak, MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var kaiju in File.ReadLines(Path.Combine(shared, "data/arms/cases/kaiju.csv")).Skip(1).Select(line => line.Split(',')))
        {
            var file = Path.Combine(shared, $"data/arms/cases/{kaiju[0]}.json");
            var run = await FreshProcess.RunAsync<Plan>(this, file);
            var ruling = await ArmCases.JudgeAsync(Path.Combine(shared, "tools/referee.js"), ArmCases.Read(file), run.Result);
            Console.WriteLine($"| {kaiju[0]} | {ruling.Arrived} ({kaiju[2]}) "
                + $"| {ruling.Faults.Count} | {ruling.Makespan:F1} ({kaiju[3]}) | {ruling.Bound:F1} | {ruling.SharpestDegPerS:F1} "
                + $"| {run.Result.Tracks.Average(track => track.Points.Count):F1} "
                + $"| {run.CpuS:F2} ({kaiju[4]}) | {run.PeakMb:F0} ({kaiju[5]}) |");
        }
    }
}

internal sealed class ArmSeedsBenchmark : IBenchmark
{
    public string Name => "arms-seeds";

    public string Summary => "[SEEDS] Generated 547-robot changes of field at each buffer";

    public Task RunAsync(string[] arguments)
    {
        var seeds = int.Parse(arguments.FirstOrDefault("10"), System.Globalization.CultureInfo.InvariantCulture);
        Console.WriteLine("| Buffer, mm | Robots left | Faults | Mean makespan, s | Worst, s |\n| --- | --- | --- | --- | --- |");
        foreach (var bufferMm in new[] { 1.5, 2, 2.5, 3 })
        {
            var verdicts = Enumerable.Range(1, seeds)
                .Select(seed => ArmCases.Random(new ArmGeometry { BufferMm = bufferMm }, 547, SdssPlate.PitchMm, seed))
                .Select(problem => ArmVerifier.Verify(problem, ArmPlanners.Named(null).Plan(problem, new PlanningBudget()))).ToList();
            Console.WriteLine($"| {bufferMm} | {verdicts.Sum(one => one.NotArrived.Count)} | {verdicts.Sum(one => one.Faults.Count)} "
                + $"| {verdicts.Average(one => one.MakespanS):F1} | {verdicts.Max(one => one.MakespanS):F1} |");
        }

        return Task.CompletedTask;
    }
}

internal sealed class NavigationBenchmark : IBenchmark
{
    public string Name => "arms-dnf";

    public string Summary => "[PROBLEM-OUT] The navigation function on the paper's set-up, with tips only and with whole arms";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Robots | Acting on | Wall, s | Within 100 µm | Within 2.5 s | Median, s | Last, s "
            + "| Least spare, mm | Arms safe | Arrived |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var robots in new[] { 5000, 500 })
        {
            var problem = ArmCases.Random(ArmPresets.PaperGeometry, robots, ArmPresets.PaperPitchMm, 1);
            if (arguments is [var path] && robots == 5000)
                File.WriteAllText(path, JsonSerializer.Serialize(problem, WireJson.Options));
            foreach (var wholeArms in new[] { false, true })
            {
                var watch = Stopwatch.StartNew();
                var descent = new NavigationPlanner().Descend(problem, wholeArms, new PlanningBudget());
                var wallS = watch.Elapsed.TotalSeconds;
                var times = descent.ConvergedS.OfType<double>().ToList();
                var verdict = ArmVerifier.Verify(problem, descent.Plan);
                Console.WriteLine($"| {robots} | {(wholeArms ? "whole arms" : "tips")} | {wallS:F2} | {100.0 * times.Count / robots:F1}% "
                    + $"| {100.0 * times.Count(timeS => timeS <= 2.5) / robots:F1}% "
                    + $"| {times.Median():F2} | {times.Max():F2} | {descent.LeastSpareMm:F3} "
                    + $"| {verdict.Safe} | {(wholeArms ? $"{robots - verdict.NotArrived.Count}" : "")} |");
            }

            var best = ArmVerifier.Verify(problem, ArmPlanners.Named(null).Plan(problem, new PlanningBudget()));
            Console.WriteLine($"| {robots} | (best) | | | | | {best.MakespanS:F2} | | {best.Safe} | {robots - best.NotArrived.Count} |");
        }

        return Task.CompletedTask;
    }
}

internal sealed class ExposuresBenchmark : IBenchmark
{
    private const int Exposures = 5;

    public string Name => "arms-exposures";

    public string Summary => "Targets covered after each exposure of a generated field, against the drain method";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Preset | Targets | Ours | Drain |\n| --- | --- | --- | --- |");
        foreach (var (preset, targets) in new[] { ("sdss-500", 1000), ("sdss-500", 2500), ("desi-5000", 10_000), ("desi-5000", 25_000) })
        {
            var instrument = new ArmInstrument(new InstallationSpec { Id = "a", Kind = "arms", Preset = preset });
            var field = PlacedField.Of(GeneratedSky.Field("f", "f", 10, 30, instrument.Spec, targets, 0, 1), instrument.Spec, null);
            var shares = ArmAssigner.Share(instrument.Request(instrument.Home, field), Exposures, new PlanningBudget());
            var ours = Enumerable.Range(1, Exposures).Select(count => shares.Take(count).Sum(seats => seats.Count));
            Console.WriteLine($"| {preset} | {targets} | {string.Join(", ", ours)} "
                + $"| {string.Join(", ", Drain.Covered(instrument.Home, field.Targets, Exposures))} |");
        }

        return Task.CompletedTask;
    }
}
