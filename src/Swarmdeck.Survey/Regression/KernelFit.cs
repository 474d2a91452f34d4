using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// Chooses a kernel by maximum likelihood. The restarts search a cheap likelihood, which takes small neighbourhoods of the readings
/// to be independent; only the peaks that they find are climbed again on the exact one.
/// </summary>
internal sealed class KernelFit
{
    private const int NeighbourhoodReadings = 64;

    /// <summary>Beyond this many, even the last search takes blocks of this size to be independent.</summary>
    private const int MostExactReadings = 1200;

    private const int MostPeaks = 3;

    /// <summary>In log likelihood for each reading: a peak this far below the best one will not overtake it.</summary>
    private const double HopelessGap = 0.1;

    private readonly SurveyReading[] readings;
    private readonly FitOptions options;
    private readonly double priorMean, scale, extent;

    // The search is over the logarithms of the kernel's three numbers, in units of scale² and extent; some may be given.
    private readonly double[] guess;
    private readonly int[] free;
    private readonly BoundedSearch search;
    private readonly CancellationToken cancellation;

    private KernelFit(IEnumerable<SurveyReading> given, FitOptions options, CancellationToken cancellation)
    {
        readings = [.. given];
        this.options = options;
        this.cancellation = cancellation;
        priorMean = options.Standardise ? readings.Average(reading => reading.Value) : 0;
        var spread = Math.Sqrt(readings.Average(reading => Math.Pow(reading.Value - priorMean, 2)));
        scale = Math.Max(Math.Max(spread, options.NoiseStd ?? 0), 1e-9 * Math.Abs(priorMean)) is > 1e-100 and var usable ? usable : 1e-9;
        extent = Math.Max(Bounds.Of(readings.Select(reading => reading.AtM)).Size.Length, options.ShortestLength ?? 1e-9);

        double?[] fixedAt = [Square(options.SignalStd / scale), options.LengthScale / extent, Square(options.NoiseStd / scale)];
        double[] lower = [1e-4, options.ShortestLength / extent ?? 1e-4, 1e-6], start = [1, 0.2, 0.05], upper = [1e4, 10, 10];
        guess = [.. fixedAt.Zip(start, (value, otherwise) => Math.Log(value ?? otherwise))];
        free = [.. Enumerable.Range(0, guess.Length).Where(i => fixedAt[i] is null)];
        search = new BoundedSearch([.. free.Select(i => Math.Log(lower[i]))], [.. free.Select(i => Math.Log(upper[i]))]);
    }

    /// <summary>The process that suits one or more readings best, with those readings in it.</summary>
    public static GaussianProcess Fit(IEnumerable<SurveyReading> readings, FitOptions options, CancellationToken cancellation = default)
    {
        var fit = new KernelFit(readings, options, cancellation);
        return new GaussianProcess(fit.KernelAt(fit.free.Length == 0 ? [] : fit.Search().At), fit.priorMean).Add(fit.readings);
    }

    private static double? Square(double? value) => value * value;

    private static IEnumerable<SurveyReading[]> Neighbourhoods(SurveyReading[] all, int most)
    {
        if (all.Length <= most)
            return [all];
        var size = Bounds.Of(all.Select(reading => reading.AtM)).Size;
        var sorted = all.OrderBy(reading => size.X > size.Y ? reading.AtM.X : reading.AtM.Y).ToArray();
        return Neighbourhoods(sorted[..(all.Length / 2)], most).Concat(Neighbourhoods(sorted[(all.Length / 2)..], most));
    }

    private Optimum Search()
    {
        var random = new Random(options.Seed);
        var rough = Likelihood(NeighbourhoodReadings);
        var found = Enumerable.Range(0, options.Restarts).Select(_ => search.Draw(random)).Prepend([.. free.Select(i => guess[i])])
            .Select(start => search.Maximise(rough, start, options.Quick ? 1e-3 : 1e-4))
            .OrderByDescending(peak => peak.Value)
            .ToList();
        if (options.Quick)
            return found[0];

        // Searches that end at the same height have found the same peak, or the same plateau.
        var exact = Likelihood(MostExactReadings);
        return found.Where((peak, i) => i == 0 || (found[i - 1].Value - peak.Value > 1e-3 && found[0].Value - peak.Value < HopelessGap))
            .Take(MostPeaks)
            .Select(peak => search.Maximise(exact, peak.At, readings.Length <= MostExactReadings ? 1e-6 : 1e-3))
            .MaxBy(peak => peak.Value)!;
    }

    /// <summary>The log likelihood for each standardised reading, with its gradient.</summary>
    private Func<double[], (double, double[])> Likelihood(int blockReadings)
    {
        var blocks = Neighbourhoods(readings, blockReadings).ToList();
        return at =>
        {
            var value = Math.Log(scale);
            var gradient = new double[free.Length];
            foreach (var block in blocks)
            {
                cancellation.ThrowIfCancellationRequested();
                var process = new GaussianProcess(KernelAt(at), priorMean).Add(block);
                var slopes = process.Gradient();
                value += process.LogLikelihood / readings.Length;
                for (var i = 0; i < free.Length; i++)
                    gradient[i] += slopes[free[i]] / readings.Length;
            }

            return (value, gradient);
        };
    }

    private Matern KernelAt(double[] at)
    {
        var logs = guess.ToArray();
        for (var i = 0; i < free.Length; i++)
            logs[free[i]] = at[i];

        // With no noise at all, a repeated position would make the matrix singular.
        var signal = Math.Exp(logs[0]) * scale * scale;
        return new Matern(signal, Math.Exp(logs[1]) * extent, Math.Max(Math.Exp(logs[2]) * scale * scale, 1e-12 * signal));
    }
}
