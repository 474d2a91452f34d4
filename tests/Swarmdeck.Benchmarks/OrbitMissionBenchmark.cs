using System.Globalization;
using Swarmdeck.Core.Input;
using Swarmdeck.Orbit;

namespace Swarmdeck.Benchmarks;

internal sealed class OrbitMissionBenchmark : IBenchmark
{
    public string Name => "orbit-missions";

    public string Summary => "SCENARIO SEEDS [METHOD] [SETTINGS]: the collector in closed loop, over seeds from 1.";

    public async Task RunAsync(string[] arguments)
    {
        var scenario = Spelling.Pick("scenario", arguments[0], new OrbitKind().Scenarios, one => one.Name);
        var runs = new List<IReadOnlyDictionary<string, double>>();
        var failed = new List<int>();
        for (var seed = 1; seed <= int.Parse(arguments[1], CultureInfo.InvariantCulture); seed++)
        {
            var (metrics, succeeded) = await scenario.RunAsync(arguments is [_, _, _, var json] ? StrictJson.Parse(json, "SETTINGS") : null,
                arguments.ElementAtOrDefault(2), seed, new Progress<string>(), CancellationToken.None);
            runs.Add(metrics);
            failed.AddRange(succeeded ? [] : [seed]);
        }

        Console.WriteLine($"{runs.Count - failed.Count} of {runs.Count} simulated runs deliver every target with no collision. "
            + $"Others: [{string.Join(", ", failed)}]");
        Console.WriteLine("| Metric | Least | Mean | Most |\n| --- | --- | --- | --- |");
        foreach (var metric in runs.SelectMany(run => run).GroupBy(one => one.Key, one => one.Value))
            Console.WriteLine($"| {metric.Key} | {metric.Min():0.##} | {metric.Average():0.##} | {metric.Max():0.##} |");
    }
}
