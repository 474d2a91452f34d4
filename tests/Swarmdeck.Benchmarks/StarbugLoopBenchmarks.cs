using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs;
using Swarmdeck.Starbugs.Tests.Control;

namespace Swarmdeck.Benchmarks;

internal sealed class PersonalitiesBenchmark : IBenchmark
{
    public string Name => "personalities";

    public string Summary =>
        "[FIRST_SEED] Precision moves with learned personalities and without, on 3 simulated plates of 10 fields each.";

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

    public string Summary => "[FIRST_SEED] 200 simulated reconfigurations with random faults, on 20 plates.";

    public async Task RunAsync(string[] arguments)
    {
        var trials = new List<FaultTrial>();
        foreach (var spec in Plates.From(arguments, count: 20))
        {
            trials.Add(await FaultTrial.RunAsync(spec, Plates.Fields(spec, 10)));
            Console.Error.WriteLine(trials[^1]);
        }

        Console.WriteLine($"{trials.Sum(one => one.Faults)} faults, {trials.Sum(one => one.Collisions)} collisions; " +
            $"{trials.Sum(one => one.OnTarget)} of {trials.Sum(one => one.Assigned)} called on target, " +
            $"{trials.Sum(one => one.FalselyOnTarget)} of them falsely; the worst is truly {trials.Max(one => one.WorstUm)} um off.");
    }
}

file static class Plates
{
    public static IEnumerable<InstallationSpec> From(string[] arguments, int count) =>
        Enumerable.Range(arguments is [var first] ? int.Parse(first, CultureInfo.InvariantCulture) : 1, count)
            .Select(seed =>
                new InstallationSpec { Id = "plate", Kind = "starbugs", Preset = "taipan-159", Driver = new DriverSpec { Seed = seed } });

    public static IEnumerable<Field> Fields(InstallationSpec spec, int count) => Enumerable.Range(100 * spec.Driver.Seed, count)
        .Select(seed =>
            GeneratedSky.Field($"{seed}", $"{seed}", 150, -30, new StarbugInstrument(spec).Spec, galaxies: 600, guideStars: 60, seed));
}
