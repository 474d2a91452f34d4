using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Simulation.Patrols;

namespace Swarmdeck.Benchmarks;

internal sealed class PatrolBenchmark : IBenchmark
{
    public string Name => "patrols";

    public string Summary => "[SEEDS [FIRST [TYPE|METHOD...]]]: downtime on the paper's three problems by each method (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var seeds = int.Parse(arguments.ElementAtOrDefault(0) ?? "30", CultureInfo.InvariantCulture);
        var first = int.Parse(arguments.ElementAtOrDefault(1) ?? "1", CultureInfo.InvariantCulture);
        Console.WriteLine("| Problem | Method | Down % | Worst seed | Hand-over % | Productive % | Total s | Handoffs | Unsound |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        var types = Chosen([.. PatrolScenario.All.Select(scenario => scenario.TypeName)]);
        foreach (var (type, method) in types.SelectMany(type => Chosen(PatrolMethods.All).Select(method => (type, method))))
        {
            var runs = new List<ScenarioOutcome>();
            for (var seed = first; seed < first + seeds; seed++)
                runs.Add(await PatrolScenario.Of(type).RunAsync(null, method, seed, new Progress<string>(), default));
            var worst = runs.Max(run => run.Metrics["downtimePercent"]);
            Console.WriteLine($"| {type} | {method} | {Mean("downtimePercent"):0.00} | {worst:0.00} "
                + $"| {Mean("handOverPercent"):0.00} | {Mean("productivePercent"):0.0} | {Mean("totalTimeS"):0} | {Mean("handoffs"):0.0} "
                + $"| {runs.Count(run => !run.Succeeded)} |");

            double Mean(string metric) => runs.Average(run => run.Metrics[metric]);
        }

        Console.WriteLine($"{Environment.CpuUsage.TotalTime.TotalSeconds:0} s of CPU");

        IEnumerable<string> Chosen(IReadOnlyList<string> all) => all.Intersect(arguments).Any() ? all.Intersect(arguments) : all;
    }
}

internal sealed class PatrolShiftBenchmark : IBenchmark
{
    public string Name => "patrol-shift";

    public string Summary => "[SEED [JSON]]: 20 workers and 12 helpers for 24 simulated hours, with faults.";

    public async Task RunAsync(string[] arguments)
    {
        var seed = int.Parse(arguments.FirstOrDefault() ?? "1", CultureInfo.InvariantCulture);
        var settings = StrictJson.Parse(arguments.ElementAtOrDefault(1) ?? "{}", "The settings");
        var progress = new Progress<string>(Console.Error.WriteLine);
        var outcome = await new PatrolShiftScenario().RunAsync(settings, method: null, seed, progress, default);
        foreach (var (name, value) in outcome.Metrics)
            Console.WriteLine($"{name}: {value}");
        Console.WriteLine($"{(outcome.Succeeded ? "Sound" : "Unsound")}; {Environment.CpuUsage.TotalTime.TotalSeconds:0} s of CPU");
    }
}

internal sealed class PatrolRatioBenchmark : IBenchmark
{
    public string Name => "patrol-ratio";

    public string Summary => "[WORKERS HOURS]: a Mermaid chart of downtime against the ratio of helpers to workers (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var workers = int.Parse(arguments.ElementAtOrDefault(0) ?? "20", CultureInfo.InvariantCulture);
        var hours = double.Parse(arguments.ElementAtOrDefault(1) ?? "8", CultureInfo.InvariantCulture);
        var ratios = new[] { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8 };
        var down = new List<double>();
        foreach (var helpers in ratios.Select(ratio => (int)Math.Round(ratio * workers)))
        {
            var settings = WireJson.ToElement(new { workers, helpers, hours });
            var outcome = await new PatrolShiftScenario().RunAsync(settings, null, 1, new Progress<string>(), default);
            down.Add(outcome.Metrics["downtimePercent"]);
            Console.Error.WriteLine($"{helpers} helpers: {down[^1]}% down, {(outcome.Succeeded ? "sound" : "unsound")}");
        }

        Console.WriteLine($"""
            xychart-beta
                title "{workers} workers for {hours} simulated hours"
                x-axis "Helpers per worker" [{string.Join(", ", ratios)}]
                y-axis "Downtime (%)"
                line [{string.Join(", ", down)}]
            """);
    }
}
