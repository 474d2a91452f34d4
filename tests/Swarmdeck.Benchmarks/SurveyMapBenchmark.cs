using System.Diagnostics;
using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Benchmarks;

/// <summary>Maps as the <c>map</c> command makes them: of real fields against their truth, and of very many generated readings.</summary>
internal sealed class SurveyMapBenchmark : IBenchmark
{
    public string Name => "survey-maps";

    public string Summary => "real FOLDER [MODEL] | large [READINGS=200000] [tracks]: errors on terrain and SIC2004; time and memory.";

    private static double CpuS => Environment.CpuUsage.TotalTime.TotalSeconds;

    public Task RunAsync(string[] arguments)
    {
        if (arguments[0] == "real")
            Real(arguments[1], arguments is [_, _, var model] ? Enum.Parse<SurveyModel>(model, ignoreCase: true) : null);
        else
            Large(int.Parse(arguments.ElementAtOrDefault(1) ?? "200000", CultureInfo.InvariantCulture), arguments is [_, _, "tracks"]);
        return Task.CompletedTask;
    }

    private static void Real(string folder, SurveyModel? model)
    {
        Console.WriteLine("| Field | RMSE | Over the Attentive Kernel's | Model | Held-out gain | Within 2 std | CPU s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        var pointsM = Rows("terrain/points.csv").ConvertAll(cells => new Vec2(Number(cells[0]), Number(cells[1])));
        var shares = Rows("terrain/peers.csv").ConvertAll(peer => Report(
            peer[0],
            Rows($"terrain/{peer[0]}-samples.csv").ConvertAll(cells => ReadingOf(cells[0], cells[1], cells[2])),
            [.. pointsM.Zip(Rows($"terrain/{peer[0]}-truth.csv"), (atM, cells) => new SurveyReading(atM, Number(cells[0])))],
            Number(peer[1])));
        var stations = Rows("sic2004_gamma.csv");
        foreach (var (name, column) in new[] { ("SIC2004 dayx", 3), ("SIC2004 joker", 4) })
        {
            var split = stations.ToLookup(cells => cells[5], cells => ReadingOf(cells[1], cells[2], cells[column]));
            Report(name, [.. split["train"]], [.. split["test"]], peerRmse: null);
        }

        Console.WriteLine($"\nOn terrain the RMSE is {shares.Average():0.000} of the Attentive Kernel's, as a mean of the five.");

        List<string[]> Rows(string name) => [.. File.ReadLines(Path.Combine(folder, name)).Skip(1).Select(line => line.Split(','))];

        static SurveyReading ReadingOf(string x, string y, string value) => new(new Vec2(Number(x), Number(y)), Number(value));

        double? Report(string name, List<SurveyReading> readings, List<SurveyReading> truth, double? peerRmse)
        {
            var beganS = CpuS;
            var (field, fit) = FieldFit.Of(readings, new FitOptions { Model = model }, CancellationToken.None);
            var (rmse, within) = Errors(field, truth, fit.NoiseStd);
            Console.WriteLine($"| {name} | {rmse:0.00} | {rmse / peerRmse:0.000} | {fit.Model} "
                + $"| {fit.HeldOutGain:0.00} | {within:P0} | {CpuS - beganS:0.0} |");
            return rmse / peerRmse;
        }
    }

    /// <summary>From the file's bytes to the grid, the leaks and the report. The field is 1 km wide, and the noise is 1.</summary>
    private static void Large(int count, bool onTracks)
    {
        var random = new Random(1);
        var bounds = new Bounds(default, new Vec2(1000, 1000));
        var text = new StringBuilder("x,y,value\n");
        for (var reading = 0; reading < count; reading++)
        {
            // The tracks are fifty passes, 20 m apart, that weave a little.
            var alongM = 1000 * (50.0 * reading / count % 1);
            var atM = onTracks ? new Vec2(alongM, 10 + 20 * (50L * reading / count) + 3 * Math.Sin(alongM / 40)) : bounds.Draw(random);
            text.Append(CultureInfo.InvariantCulture, $"{atM.X:0.000},{atM.Y:0.000},{Normal.Sample(random, TrueValue(atM), 1):0.000}\n");
        }

        using var file = new MemoryStream(Encoding.UTF8.GetBytes(text.ToString()));
        var beganS = CpuS;
        var watch = Stopwatch.StartNew();
        var map = new ReadingMap(ReadingTable.Read(file, new ReadingOptions()), new FitOptions());
        map.CsvAt(map.Grid());
        var gridS = CpuS - beganS;
        map.Report("Large", next: 5);
        using var self = Process.GetCurrentProcess();
        Console.WriteLine($"{count} readings: the grid after {gridS:0.0} CPU s, and the report after {CpuS - beganS:0.0} "
            + $"({watch.Elapsed.TotalSeconds:0.0} s of wall time), in {self.PeakWorkingSet64 / 1e6:0} MB.");

        var truth = Enumerable.Range(0, 1000).Select(_ => bounds.Draw(random)).Select(atM => new SurveyReading(atM, TrueValue(atM)));
        var (rmse, within) = Errors(map.Chart.Field, [.. truth], noiseStd: 0);
        Console.WriteLine($"RMSE {rmse:0.000}, with {within:P0} within 2 std. {map.Fit}");
        Console.WriteLine($"Leaks, truly one at (700, 310): {string.Join(", ", map.Chart.Scene.Leaks.Select(leak => leak.AtM))}");

        static double TrueValue(Vec2 atM) => 50 + 5 * Math.Sin(atM.X / 70) * Math.Cos(atM.Y / 110)
            + 80 * Math.Exp(-(atM - new Vec2(700, 310)).LengthSquared / (2 * 15 * 15));
    }

    private static (double Rmse, double WithinTwoStds) Errors(IField field, List<SurveyReading> truth, double noiseStd)
    {
        var pairs = truth.Zip(field.Predict([.. truth.Select(reading => reading.AtM)])).ToList();
        return (
            pairs.Select(pair => pair.First.Value - pair.Second.Mean).RootMeanSquare(),
            pairs.Average(pair => Math.Abs(pair.First.Value - pair.Second.Mean) <= 2 * double.Hypot(pair.Second.Std, noiseStd) ? 1 : 0));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
