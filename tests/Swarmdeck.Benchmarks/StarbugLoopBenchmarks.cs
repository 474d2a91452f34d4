using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.Starbugs;
using Swarmdeck.Starbugs.Simulation;
using Swarmdeck.Starbugs.Tests.Control;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class PersonalitiesBenchmark : IBenchmark
{
    public string Name => "personalities";

    public string Summary =>
        "[FIRST_SEED] Precision moves with learned personalities and without, on 3 rough simulated plates of 10 fields each.";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine(
            "| Control | Precision moves per bug | In the first field | Reconfiguration, s | On target |\n| --- | --- | --- | --- | --- |");
        foreach (var learnPersonalities in new[] { false, true })
        {
            var runs = new List<List<FieldResult>>();
            foreach (var spec in Plates.From(arguments, count: 3))
            {
                await using var rig = new Rig(spec with { Settings = WireJson.ToElement(new { learnPersonalities }) });
                runs.Add([]);
                foreach (var field in Plates.Fields(spec, 10))
                    runs[^1].Add(await rig.ConfigureAsync(field));
            }

            var all = runs.SelectMany(run => run).ToList();
            Console.WriteLine(
                $"| {(learnPersonalities ? "Learning" : "Uncalibrated")} | {all.Average(one => one.MeanPrecisionMoves):0.00} " +
                $"| {runs.Average(run => run[0].MeanPrecisionMoves):0.00} | {all.Average(one => one.DurationS):0.0} " +
                $"| {all.Sum(one => one.OnTarget)} of {all.Sum(one => one.Assigned)} |");
        }
    }
}

internal sealed class StarbugFaultsBenchmark : IBenchmark
{
    public string Name => "starbug-faults";

    public string Summary =>
        "[FIRST_SEED [PLATES]] [small] Ten fields with random faults on each of 100 rough simulated plates of 159 bugs, or of 37.";

    public async Task RunAsync(string[] arguments)
    {
        var trials = new List<FaultTrial>();
        foreach (var spec in Plates.From([.. arguments.Where(argument => argument != "small")], count: 100))
        {
            var smallFields = Enumerable.Range(100 * spec.Driver.Seed, 10).Select(seed => SmallPlate.Field(seed, count: 140));
            trials.Add(arguments.Contains("small")
                ? await FaultTrial.RunAsync(SmallPlate.Spec() with { Driver = spec.Driver }, smallFields)
                : await FaultTrial.RunAsync(spec, Plates.Fields(spec, 10)));
            Console.Error.WriteLine($"Seed {spec.Driver.Seed}: {trials[^1]}");
        }

        Console.WriteLine($"{trials.Sum(one => one.Fields)} fields with {trials.Sum(one => one.Faults)} faults: "
            + $"{trials.Sum(one => one.Collisions)} collisions, {trials.Sum(one => one.Tangles)} tangles, "
            + $"{trials.Sum(one => one.SoundDisabled)} sound bugs disabled; "
            + $"{trials.Sum(one => one.OnTarget)} of {trials.Sum(one => one.Assigned)} called on target, "
            + $"{trials.Sum(one => one.FalselyOnTarget)} of them falsely; the worst is truly {trials.Max(one => one.WorstUm)} um off.");
    }
}

internal sealed class StarbugLimitsBenchmark : IBenchmark
{
    private static readonly Roughness Rough = Roughness.Rough;
    private static readonly CameraRoughness Camera = Rough.Camera;

    private static readonly (string Name, double[] Factors, Func<double, Roughness> Times)[] Knobs =
    [
        ("none", [1], _ => Rough),
        ("noise", [3, 5, 8], k => Rough with { Camera = Camera with { NoisePx = k * Camera.NoisePx } }),
        ("air", [3, 5, 8], k => Rough with { Camera = Camera with { SeeingPx = k * Camera.SeeingPx } }),
        ("warp", [3, 30], k => Rough with { Camera = Camera with { WarpPx = k * Camera.WarpPx } }),
        ("warp's frequency", [3, 5, 10], k => Rough with { Camera = Camera with { WarpLengthShare = Camera.WarpLengthShare / k } }),
        ("missing spots", [3, 20, 50], k => Rough with { Camera = Camera with { DroppedShare = k * Camera.DroppedShare } }),
        ("reflections", [3, 100], k => Rough with { Camera = Camera with { Ghosts = (int)k * Camera.Ghosts } }),
        ("triplet", [3, 10], k => Rough with { TripletUm = k * Rough.TripletUm }),
        ("table", [3, 5], k => Rough with { LabUm = k * Rough.LabUm }),
        ("gait", [2, 3], k =>
            Rough with { FastGait = k * Rough.FastGait, PreciseGait = k * Rough.PreciseGait, GaitDeg = k * Rough.GaitDeg }),
        ("drag", [3, 5], k => Rough with { Drag = k * Rough.Drag }),
        ("stiction", [3, 6], k => Rough with { StickSteps = k * Rough.StickSteps }),
    ];

    public string Name => "starbug-limits";

    public string Summary =>
        "[SEED [KNOB]] One field of a rough simulated plate with each imperfection in turn made larger, until it breaks.";

    public async Task RunAsync(string[] arguments)
    {
        var spec = Plates.From(arguments[..Math.Min(1, arguments.Length)], count: 1).Single();
        Console.WriteLine("| Knob | Times | On target | Falsely | Disabled | Touches | Time, s | Alarms |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (name, factors, times) in Knobs.Where(knob => arguments.Length < 2 || arguments.Contains(knob.Name)))
        {
            foreach (var factor in factors)
            {
                var trial = await FaultTrial.RunAsync(spec, Plates.Fields(spec, 1), withFaults: false, times(factor));
                var placed = trial.Fields == 0 ? "Never ends" : $"{trial.OnTarget} of {trial.Assigned}";
                Console.WriteLine($"| {name} | {factor} | {placed} | {trial.FalselyOnTarget} | {trial.SoundDisabled} "
                    + $"| {trial.Collisions + trial.Tangles} | {trial.TotalS:0} | {trial.Alarms} |");
            }
        }
    }
}

file static class Plates
{
    public static IEnumerable<InstallationSpec> From(string[] arguments, int count)
    {
        var numbers = Array.ConvertAll(arguments, argument => int.Parse(argument, CultureInfo.InvariantCulture));
        return Enumerable.Range(numbers is [var first, ..] ? first : 1, numbers is [_, var plates] ? plates : count).Select(seed =>
            new InstallationSpec { Id = "plate", Kind = "starbugs", Driver = new DriverSpec { Seed = seed, Profile = DriverSpec.Rough } });
    }

    public static IEnumerable<Field> Fields(InstallationSpec spec, int count) => Enumerable.Range(100 * spec.Driver.Seed, count)
        .Select(seed =>
            GeneratedSky.Field($"{seed}", $"{seed}", 150, -30, new StarbugInstrument(spec).Spec, galaxies: 600, guideStars: 60, seed));
}
