using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// Chooses a kernel by maximum likelihood. The restarts search a cheap likelihood, which takes small neighbourhoods of the readings
/// to be independent; only the peaks that they find are climbed again on the exact one.
/// </summary>
/// <remarks>
/// Readings are less their mean and scaled by their spread. The paper fits raw ones, on which the length scale collapses without restarts.
/// </remarks>
internal sealed class KernelFit
{
    /// <summary>The cheap likelihood costs the square of this for each reading.</summary>
    private const int NeighbourhoodReadings = 64;

    /// <summary>Beyond this many, even the last search takes blocks of this size to be independent.</summary>
    private const int MostExactReadings = 1200;

    /// <summary>How many of the cheap likelihood's peaks are climbed again on the exact one.</summary>
    private const int MostPeaks = 3;

    /// <summary>In log likelihood for each reading: a peak this far below the best one will not overtake it.</summary>
    private const double HopelessGap = 0.1;

    /// <summary>In the same unit: searches that end this near in height have found the same peak, or the same plateau.</summary>
    private const double SamePeakGap = 1e-3;

    // The slopes at which a climb stops: for a fit that need not be fine, for a restart, and for the last climb.
    private const double CoarseSlope = 1e-3;
    private const double RestartSlope = 1e-4;
    private const double FineSlope = 1e-6;

    private readonly SurveyReading[] readings;
    private readonly FitOptions options;
    private readonly double priorMean;

    /// <summary>The size of the readings' values about the prior mean, and of the ground that they cover.</summary>
    private readonly double scale;

    private readonly double extent;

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
        priorMean = options.PriorMeanOf(readings);
        var spread = Math.Sqrt(readings.Average(reading => Math.Pow(reading.Value - priorMean, 2)));
        scale = UsableScale(Math.Max(spread, options.NoiseStd ?? 0), priorMean);
        extent = Math.Max(Bounds.Of(readings.Select(reading => reading.AtM)).Size.Length, options.ShortestLength ?? 1e-9);

        // Each of these lists is the signal variance, the length scale and the noise variance.
        double?[] fixedAt = [Square(options.SignalStd / scale), options.LengthScale / extent, Square(options.NoiseStd / scale)];
        double[] lower = [1e-4, options.ShortestLength / extent ?? 1e-4, 1e-6];
        double[] start = [1, 0.2, 0.05];
        double[] upper = [1e4, 10, 10];
        guess = [.. fixedAt.Zip(start, (value, otherwise) => Math.Log(value ?? otherwise))];
        free = [.. Enumerable.Range(0, guess.Length).Where(i => fixedAt[i] is null)];
        search = new BoundedSearch([.. free.Select(i => Math.Log(lower[i]))], [.. free.Select(i => Math.Log(upper[i]))]);
    }

    /// <summary>The process that suits one or more readings best, with those readings in it.</summary>
    public static GaussianProcess Fit(IEnumerable<SurveyReading> readings, FitOptions options, CancellationToken cancellation = default)
    {
        SurveyReading[] all = [.. readings];
        return new GaussianProcess(KernelFor(all, options, cancellation), options.PriorMeanOf(all)).Add(all);
    }

    /// <summary>The kernel alone.</summary>
    public static Matern KernelFor(IEnumerable<SurveyReading> readings, FitOptions options, CancellationToken cancellation)
    {
        var fit = new KernelFit(readings, options, cancellation);
        return fit.KernelAt(fit.free.Length == 0 ? [] : fit.Search().At);
    }

    private static double? Square(double? value) => value * value;

    /// <summary>Readings that are all the same have no spread to divide by.</summary>
    private static double UsableScale(double spread, double mean)
    {
        var scale = Math.Max(spread, 1e-9 * Math.Abs(mean));
        return scale > 1e-100 ? scale : 1e-9;
    }

    private Optimum Search()
    {
        var random = new Random(options.Seed);
        var rough = Likelihood(NeighbourhoodReadings);
        List<double[]> starts = [Array.ConvertAll(free, i => guess[i])];
        for (var restart = 0; restart < options.Restarts; restart++)
            starts.Add(search.Draw(random));

        var roughSlope = options.Quick ? CoarseSlope : RestartSlope;
        var peaks = starts.Select(start => search.Maximise(rough, start, roughSlope)).OrderByDescending(peak => peak.Value).ToList();
        if (options.Quick)
            return peaks[0];

        var exact = Likelihood(MostExactReadings);
        var exactSlope = readings.Length <= MostExactReadings ? FineSlope : CoarseSlope;
        var promising = peaks.Where(IsPromising).Take(MostPeaks);
        return promising.Select(peak => search.Maximise(exact, peak.At, exactSlope)).MaxBy(peak => peak.Value)!;

        bool IsPromising(Optimum peak, int rank) =>
            rank == 0 || (peaks[rank - 1].Value - peak.Value > SamePeakGap && peaks[0].Value - peak.Value < HopelessGap);
    }

    /// <summary>The log likelihood for each standardised reading, with its gradient.</summary>
    private Func<double[], (double, double[])> Likelihood(int blockReadings)
    {
        var blocks = new ReadingTree(readings).Blocks(blockReadings).ToList();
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
