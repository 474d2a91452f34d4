using MathNet.Numerics.LinearAlgebra;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Tests;

public class GaussianProcessTests
{
    private static readonly Matern Kernel = new(4, 2.5, 0.1);

    [Theory]
    [InlineData(30)]
    [InlineData(200)]
    [InlineData(600)]
    public void WithFixedParametersItAgreesWithScikitLearn(int count)
    {
        var reference = new ReferenceCase(Checkout.Shared($"data/survey/gp_matern32_n{count}.json"));
        foreach (var expected in reference.Json.GetProperty("fixed").EnumerateArray())
        {
            var field = KernelFit.Fit(reference.Readings, ReferenceCase.Options with
            {
                SignalStd = Math.Sqrt(expected.GetProperty("constant").GetDouble()),
                LengthScale = expected.GetProperty("length_scale").GetDouble(),
            });

            var estimates = field.Predict(reference.Queries);
            Assert.Equal(expected.GetProperty("log_marginal_likelihood").GetDouble(), field.LogLikelihood, 1e-6);
            AssertClose(expected.GetProperty("mean").As<double[]>(), estimates.Select(one => one.Mean), 1e-6);
            AssertClose(expected.GetProperty("std").As<double[]>(), estimates.Select(one => one.Std), 1e-6);
            AssertClose(expected.GetProperty("gradient_wrt_log_constant_and_log_length_scale").As<double[]>(), field.Gradient()[..2], 1e-5);
        }
    }

    [Slow]
    [Theory]
    [InlineData(30, 20)]
    [InlineData(200, 10)]
    [InlineData(600, 1)]
    public void ItsOptimisedLikelihoodIsNoWorseThanScikitLearnsWhateverTheSeed(int count, int seeds)
    {
        var reference = new ReferenceCase(Checkout.Shared($"data/survey/gp_matern32_n{count}.json"));
        Assert.All(Enumerable.Range(0, seeds), seed => Assert.InRange(
            KernelFit.Fit(reference.Readings, ReferenceCase.Options with { Seed = seed }).LogLikelihood,
            reference.BestLikelihood - 1e-6, 0));
    }

    [Fact]
    public void TheRealGammaReadingsArePredictedWithDefaultSettings()
    {
        var stations = File.ReadLines(Checkout.Shared("data/survey/sic2004_gamma.csv")).Skip(1).Select(line => line.Split(',')).ToLookup(
            cells => cells[5], cells =>
                new SurveyReading(new Vec2(double.Parse(cells[1], null), double.Parse(cells[2], null)), double.Parse(cells[3], null)));

        var means = KernelFit.Fit(stations["train"], new FitOptions()).Means([.. stations["test"].Select(station => station.AtM)]);

        Assert.InRange(Math.Sqrt(stations["test"].Zip(means, (station, mean) => Math.Pow(station.Value - mean, 2)).Average()), 0, 12.6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(53)]
    public void AddedOneAtATimeReadingsGiveWhatMathNetsCholeskyGivesForAllAtOnce(int count)
    {
        var readings = Waves(count, 0.3);
        var at = new Vec2(3, 4);
        var field = new GaussianProcess(Kernel, priorMean: 2);
        foreach (var reading in readings)
            field.Add(reading).Predict(at);

        var factor = CreateMatrix.Dense(
            count, count, (i, j) => Covariance(readings[i].AtM, readings[j].AtM) + (i == j ? 0.1 : 0)).Cholesky();
        var across = CreateVector.Dense(count, i => Covariance(readings[i].AtM, at));
        Assert.Equal(2 + across * factor.Solve(CreateVector.Dense(count, i => readings[i].Value - 2)), field.Predict(at)[0].Mean, 1e-9);
        Assert.Equal(Math.Sqrt(4 - across * factor.Solve(across)), field.Predict(at)[0].Std, 1e-9);

        static double Covariance(Vec2 a, Vec2 b) => Math.Sqrt(3) * a.DistanceTo(b) / 2.5 is var r ? 4 * (1 + r) * Math.Exp(-r) : 0;
    }

    [Fact]
    public void TheSlopeByTheNoiseIsThatOfTheLikelihood()
    {
        double Likelihood(double step) =>
            new GaussianProcess(Kernel with { NoiseVariance = 0.1 * Math.Exp(step) }).Add(Waves(40, 0.3)).LogLikelihood;

        Assert.Equal((Likelihood(1e-5) - Likelihood(-1e-5)) / 2e-5, new GaussianProcess(Kernel).Add(Waves(40, 0.3)).Gradient()[2], 1e-6);
    }

    [Fact]
    public void DrawsScatterAsThePredictionSays()
    {
        var field = new GaussianProcess(Kernel).Add(Waves(30, 0.3));
        var at = Array.ConvertAll(Waves(50, 0)[30..], reading => reading.AtM);

        var draws = field.Draws(at, 3000, new Random(1)).ToList();

        Assert.All(field.Predict(at).Index(), expected => Assert.Equal(
            1, Math.Sqrt(draws.Average(draw => Math.Pow(draw[expected.Index] - expected.Item.Mean, 2))) / expected.Item.Std, 0.06));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e5, 1e-7)]
    [InlineData(1e-4, 1e9)]
    public void TheNoiseIsFoundInAnyUnits(double metre, double degree)
    {
        var field = KernelFit.Fit(
            Waves(250, 0.3).Select(reading => new SurveyReading(reading.AtM * metre, (reading.Value + 300) * degree)), new FitOptions());

        Assert.InRange(Math.Sqrt(field.Kernel.NoiseVariance) / degree, 0.24, 0.36);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.0)]
    public void RepeatedPositionsThatDisagreeGiveTheirMean(double? noiseStd)
    {
        var readings = Waves(12, 0).SelectMany(
            reading => new[] { reading with { Value = reading.Value - 0.01 }, reading with { Value = reading.Value + 0.01 } });

        var estimate = KernelFit.Fit(readings, new FitOptions { NoiseStd = noiseStd }).Predict(Waves(12, 0)[5].AtM)[0];

        Assert.Equal(Waves(12, 0)[5].Value, estimate.Mean, 0.01);
        Assert.InRange(estimate.Std, 0, 0.05);
    }

    [Theory]
    [InlineData(1, 7.5, 1)]
    [InlineData(40, 7.1, 1)]
    [InlineData(40, 0, 1)]
    [InlineData(9, -3, 0)]
    public void ConstantReadingsGiveAConstantMap(int count, double value, double spread)
    {
        var field = KernelFit.Fit(Waves(count, 0).Select(reading => new SurveyReading(reading.AtM * spread, value)), new FitOptions());

        Assert.All(field.Predict(new Vec2(0, 0), new Vec2(500, 1)), estimate =>
        {
            Assert.Equal(value, estimate.Mean, 1e-9);
            Assert.InRange(estimate.Std, 0, 1e-3);
        });
    }

    private static SurveyReading[] Waves(int count, double noiseStd)
    {
        var places = new Random(5);
        var noise = new MathNet.Numerics.Distributions.Normal(0, noiseStd, new Random(6));
        return [.. Enumerable.Range(0, count).Select(_ => new Vec2(places.NextDouble(), places.NextDouble()) * 10)
            .Select(at => new SurveyReading(at, 3 * Math.Sin(at.X / 2) * Math.Cos(at.Y / 3) + noise.Sample()))];
    }

    private static void AssertClose(double[] expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
