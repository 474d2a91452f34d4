using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Survey;
using Swarmdeck.Survey.Simulation;

namespace Swarmdeck.Benchmarks;

/// <summary>Whole surveys in the rough profile: whether they miss the leaks that they say are ruled out, and how long they take.</summary>
internal sealed class SurveyRoughBenchmark : IBenchmark
{
    public string Name => "survey-rough";

    public string Summary => "FIRST_SEED TRIALS [METHOD] [SCENARIO_JSON]: the stated chance of a missed leak against the truth.";

    public async Task RunAsync(string[] arguments)
    {
        var firstSeed = int.Parse(arguments[0], CultureInfo.InvariantCulture);
        var given = JsonSerializer.Deserialize<TankTrials>(arguments.ElementAtOrDefault(3) ?? "{}", WireJson.Options);
        var trial = given with { Profile = given.Profile ?? DriverSpec.Rough, TimesHalving = false };
        var scenario = new TankScenario(new SurveyKind());
        var runs = new List<Dictionary<string, double>>();
        foreach (var seed in Enumerable.Range(firstSeed, int.Parse(arguments[1], CultureInfo.InvariantCulture)))
        {
            var run = await scenario.TrialAsync(trial, arguments.ElementAtOrDefault(2), seed, CancellationToken.None);
            runs.Add(run);
            if (run["ruledOutMissed"] + run["falseLeaks"] > 0 || run["suspectedLeaks"] > run["leaks"])
                Console.WriteLine($"Seed {seed}: {WireJson.ToElement(run)}");
        }

        Console.WriteLine($"{runs.Count} simulated surveys had {Sum("leaks")} leaks and missed {Sum("missed")}; "
            + $"their stated chances add up to {Sum("statedMisses"):0.0}.");
        Console.WriteLine($"Of {Sum("ruledOut")} leaks of a size said to be ruled out at 99%, {Sum("ruledOutMissed")} were missed; "
            + $"of the {Sum("borderline")} within 1.5 times that size, {Sum("borderlineMissed")}.");
        Console.WriteLine($"{Sum("suspectedLeaks")} leaks were suspected, {Sum("falseLeaks")} of them falsely. "
            + $"{Sum("tetherViolations")} tether violations. {Mean("confidentPercent"):0}% ended confident.");
        Console.WriteLine($"The report came after {Mean("durationS"):0} s and {Mean("samples"):0} samples on average, "
            + $"and at most {runs.Max(run => run["durationS"]):0} s. A raster takes its last sample at {Mean("fullSweepS"):0} s. "
            + $"{Mean("maskedPercent"):0.0}% of the floor was masked.");

        double Sum(string metric) => runs.Sum(run => run[metric]);

        double Mean(string metric) => Sum(metric) / runs.Count;
    }
}
