using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Tests;

public class FieldTests
{
    private static readonly Bounds Square = new(default, new Vec2(10, 10));

    [Fact]
    public void TheVaryingModelsGradientIsThatOfItsPosterior()
    {
        var fit = new ReliefFit(new Matern(4, 2.5, 0.1), priorMean: 0, Square, fitsNoise: true, CancellationToken.None);
        var posterior = fit.PosteriorOver([Sample(40, HalfRough, noiseStd: 0.3)]);
        var at = Normal.Samples(new Random(1), 0, 1).Take(ReliefFit.Numbers).ToArray();

        var gradient = posterior(at).Gradient;

        Assert.All(Enumerable.Range(0, at.Length), number =>
            Assert.Equal((Nudged(number, 1e-5) - Nudged(number, -1e-5)) / 2e-5, gradient[number], 1e-5));

        double Nudged(int number, double step) => posterior([.. at.Select((value, other) => other == number ? value + step : value)]).Value;
    }

    [Fact]
    public void CrossValidationLetsTheModelVaryOnlyWhereTheFieldDoes()
    {
        var (field, fit) = FieldFit.Of(Sample(160, HalfRough, 0.05), new FitOptions(), CancellationToken.None);
        var (_, even) = FieldFit.Of(
            Sample(160, at => Math.Sin(at.X / 2) + Math.Sin(at.Y / 2), 0.3), new FitOptions(), CancellationToken.None);

        Assert.Equal((SurveyModel.Varying, SurveyModel.Stationary), (fit.Model, even.Model));
        Assert.True(MeanStdAt(9) > 2 * MeanStdAt(1));
        Assert.Throws<InputException>(new FitOptions { Model = SurveyModel.Varying, LengthScale = 1 }.Check);

        double MeanStdAt(double x) => field.Predict([.. Enumerable.Range(1, 9).Select(y => new Vec2(x, y))]).Average(one => one.Std);
    }

    [Fact, Slow]
    public void ALakeAndItsCliffsAreMappedAsWellAsByTheAttentiveKernel()
    {
        var readings = Rows("N43W080-samples.csv").Select(row => new SurveyReading(new Vec2(row[0], row[1]), row[2]));

        var means = FieldFit.Of([.. readings], new FitOptions(), CancellationToken.None).Field
            .Means([.. Rows("points.csv").Select(row => new Vec2(row[0], row[1]))]);

        // Its authors recorded 9.49, and the stationary model has 10.79.
        Assert.InRange(means.Zip(Rows("N43W080-truth.csv"), (mean, row) => mean - row[0]).RootMeanSquare(), 0, 1.02 * 9.49);

        static IEnumerable<double[]> Rows(string name) => File.ReadLines(Checkout.Shared($"data/survey/terrain/{name}")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, null)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALocalFieldIsWithinAFractionOfADeviationOfTheExactOne(bool onTracks)
    {
        var kernel = new Matern(4, 3, 0.25);
        var readings = Sample(1200, at => 2 * Math.Sin(at.X / 2) * Math.Cos(at.Y / 3), 0.5, onTracks);
        var at = Square.Cells(1.25);
        var exact = new GaussianProcess(kernel).Add(readings).Predict(at);

        var local = new LocalField(new ReadingTree(readings), kernel, priorMean: 0, CancellationToken.None);

        var pairs = local.Predict(at).Zip(exact).ToList();
        Assert.InRange(pairs.Select(pair => (pair.First.Mean - pair.Second.Mean) / pair.Second.Std).RootMeanSquare(), 0, 0.25);
        Assert.All(pairs, pair => Assert.InRange(pair.First.Std / pair.Second.Std, 0.9, 1.25));
        Assert.True(local.With(new SurveyReading(at[9], 0)).Predict(at[9])[0].Std < pairs[9].First.Std);
    }

    [Fact, Slow]
    public async Task AnUploadTooLargeForATasksParametersIsStoredAndMapped()
    {
        var rows = Sample(20_000, at => 50 * Math.Exp(-(at - new Vec2(3, 7)).LengthSquared), 1)
            .Select(one => $"{one.AtM.X},{one.AtM.Y},{one.Value}");
        await using var survey = new SurveyRehearsal(Sketch.Spec(Sketch.SmallTank));
        var request =
            new SurveyMapRequest { Readings = string.Join('\n', rows.Prepend("x,y,value")), Model = SurveyModel.Stationary, Next = 0 };

        var task = await survey.Rehearsal.SubmitAsync(SurveyTasks.Map.Body(request));
        var result = await survey.ResultAsync(task);

        Assert.True(SurveyTasks.Map.RequestOf(task.Info) is { Readings: null, UploadId: not null });
        Assert.Equal((20_000, 5000), (result.Samples, result.Scene.Readings.Count));
        Assert.InRange(Assert.Single(result.Leaks).AtM.DistanceTo(new Vec2(3, 7)), 0, 0.15);
    }

    /// <summary>Flat on the left, and wavy on the right.</summary>
    private static double HalfRough(Vec2 at) => 3 * Math.Sin(1.7 * at.X) * Math.Cos(1.9 * at.Y) / (1 + Math.Exp(2 * (6 - at.X)));

    private static SurveyReading[] Sample(int count, Func<Vec2, double> field, double noiseStd, bool onTracks = false)
    {
        var random = new Random(3);
        var pointsM = Enumerable.Range(0, count).Select(_ => Square.Draw(random))
            .Select(at => onTracks ? at with { Y = 2 * Math.Round(at.Y / 2) } : at);
        return [.. pointsM.Select(at => new SurveyReading(at, Normal.Sample(random, field(at), noiseStd)))];
    }
}
