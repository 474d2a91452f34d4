using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Survey;
using Swarmdeck.Survey.Simulation;

namespace Swarmdeck.Benchmarks;

/// <summary>The paper's trials, in closed loop. Even seeds have their leak on a seam.</summary>
internal sealed class SurveyBenchmark : IBenchmark
{
    private static readonly (string Name, SurveyWeights Weights)[] Methods =
    [
        ("exhaustive", null), Ucb(0, 1, 0), Ucb(1, 0, 0), Ucb(1, 1, 0), Ucb(1, 0, 1), Ucb(1, 1, 1), ("best", null),
    ];

    public string Name => "survey";

    public string Summary =>
        "Time to halve the local RMSE in the tank, by method. [TRIALS=200] [METHOD,... such as ucb or ucb101] [SCENARIO_FILE]";

    public async Task RunAsync(string[] arguments)
    {
        var count = arguments.Length > 0 ? int.Parse(arguments[0], null) : 200;
        var chosen = Methods.Where(method => arguments.Length < 2 || arguments[1].Split(',').Any(KeyOf(method).StartsWith));
        JsonElement? settings = arguments is [_, _, var path] ? JsonElement.Parse(File.ReadAllText(path)).GetProperty("settings") : null;
        var scenario = new TankScenario(new SurveyKind());
        double[] baseline = null;

        Console.WriteLine("| Method | All, s | On seams, s | Anywhere, s | Slowest, s | Not halved | Tether violations |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var (name, weights) in chosen)
        {
            var trial = new TankTrials { Settings = settings, Weights = weights, StopWhenHalved = true };
            var runs = new List<Dictionary<string, double>>();
            for (var seed = 1; seed <= count; seed++)
                runs.Add(await scenario.TrialAsync(trial, name, seed, CancellationToken.None));

            var timesS = runs.ConvertAll(run => run["timeToHalfLocalRmseS"]);
            double[] meansS = [timesS.Average(), timesS.Where((_, i) => i % 2 == 1).Average(),
                timesS.Where((_, i) => i % 2 == 0).Average()];
            baseline = name == "exhaustive" ? meansS : baseline;
            var cells = meansS.Select((meanS, i) => $"{meanS:0}{(baseline is null ? "" : $" ({100 * meanS / baseline[i]:0}%)")}");
            var label = weights is null ? name : $"{name} ({weights.Mean}, {weights.Uncertainty}, {weights.Seam})";
            Console.WriteLine($"| {label} | {string.Join(" | ", cells)} "
                + $"| {timesS.Max():0} | {runs.Count(run => run["halvedPercent"] == 0)} | {runs.Sum(run => run["tetherViolations"])} |");
        }
    }

    private static (string, SurveyWeights) Ucb(double mean, double uncertainty, double seam) =>
        (SurveyMethods.Ucb, new SurveyWeights { Mean = mean, Uncertainty = uncertainty, Seam = seam });

    private static string KeyOf((string Name, SurveyWeights Weights) method) =>
        $"{method.Name}{method.Weights?.Mean}{method.Weights?.Uncertainty}{method.Weights?.Seam}";
}
