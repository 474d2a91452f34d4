using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Regression;
using Swarmdeck.Survey.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>Fitting with ten restarts and predicting at 1,000 points, as scikit-learn was timed; and the real gamma readings.</summary>
internal sealed class RegressionBenchmark : IBenchmark
{
    private const int Runs = 9;

    public string Name => "regression";

    public string Summary => "Gaussian-process fits against scikit-learn's, and on SIC2004. [FOLDER=../shared/data/survey]";

    public Task RunAsync(string[] arguments)
    {
        var folder = arguments.FirstOrDefault("../shared/data/survey");
        var queries = new ReferenceCase(Path.Combine(folder, "gp_query_1000.json")).Queries;
        Console.WriteLine("| n | First run, s | Median, s | Log likelihood | Above scikit-learn's by |\n| --- | --- | --- | --- | --- |");
        foreach (var count in new[] { 600, 200, 30 })
        {
            var reference = new ReferenceCase(Path.Combine(folder, $"gp_matern32_n{count}.json"));
            var readings = reference.Readings;
            var timesS = new List<double>();
            var worst = double.PositiveInfinity;
            for (var seed = 0; seed < Runs; seed++)
            {
                var watch = Stopwatch.StartNew();
                var field = KernelFit.Fit(readings, ReferenceCase.Options with { Seed = seed });
                field.Predict(queries);
                timesS.Add(watch.Elapsed.TotalSeconds);
                worst = Math.Min(worst, field.LogLikelihood);
            }

            Console.WriteLine($"| {count} | {timesS[0]:0.000} | {timesS.Order().ElementAt(Runs / 2):0.000} "
                + $"| {worst:0.000000} | {worst - reference.BestLikelihood:0.0e0} |");
        }

        var stations = File.ReadLines(Path.Combine(folder, "sic2004_gamma.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        foreach (var (name, column) in new[] { ("dayx", 3), ("joker", 4) })
        {
            var split = stations.ToLookup(
                cells => cells[5], cells => new SurveyReading(new Vec2(Number(cells[1]), Number(cells[2])), Number(cells[column])));
            var means = KernelFit.Fit(split["train"], new FitOptions()).Means([.. split["test"].Select(station => station.AtM)]);
            var squares = split["test"].Zip(means, (station, mean) => Math.Pow(station.Value - mean, 2));
            Console.WriteLine($"SIC2004 {name}: test RMSE {Math.Sqrt(squares.Average()):0.000}");
        }

        return Task.CompletedTask;

        static double Number(string text) => double.Parse(text, null);
    }
}
