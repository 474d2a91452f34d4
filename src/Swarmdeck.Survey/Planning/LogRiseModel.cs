using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// A second Gaussian process, on the logarithm of the rise above the background. On that scale a hot spot is a broad dome and not
/// a spike, so the faintest warm reading already points uphill.
/// </summary>
internal sealed class LogRiseModel
{
    /// <summary>In working spreads: the length scale, and how far from a summit its peak is looked for.</summary>
    private const double Reach = 3;

    /// <summary>The error allowed to a reading. It is in logarithms, and so about this share of the rise.</summary>
    private const double Slack = 0.05;

    /// <summary>The least dip between two hot spots, likewise.</summary>
    private const double Dip = 0.2;

    /// <summary>
    /// A summit is homed in on from this many times the noise: a little before it would be reported, to settle whether it is.
    /// </summary>
    private const double WarmStds = 4;

    /// <summary>A rise under this is lost in the noise, and counts as none.</summary>
    private readonly double leastRise;

    private readonly double reachM;
    private readonly GaussianProcess process;
    private readonly List<SurveyReading> summits;

    public LogRiseModel(IReadOnlyList<SurveyReading> readings, Baseline baseline, SurveySettings settings)
    {
        leastRise = Math.Min(2 * baseline.NoiseStd, settings.Leak.LeastRise / 3);
        reachM = Reach * Math.Max(settings.Leak.WorkingSpreadM(), settings.SampleSpacingM);
        var logs = readings.Select(reading => reading with { Value = Log(baseline.RiseOf(reading)) }).ToList();

        // The weakest sought leak stands two standard deviations above the prior.
        var signalStd = Log(settings.Leak.LeastRise) / 2;
        process = new GaussianProcess(new Matern(Math.Pow(signalStd, 2), reachM, Slack * Slack)).Add(logs);
        summits = Summits.Of(logs.Where(log => log.Value > Log(WarmStds * baseline.NoiseStd)), process, _ => Dip);
    }

    /// <summary>The rise that a reading at each point is expected to show.</summary>
    public double[] Rises(Vec2[] pointsM) => Array.ConvertAll(process.Means(pointsM), log => leastRise * (Math.Exp(Math.Max(0, log)) - 1));

    /// <summary>For each point, the expected improvement on the summit nearest to it, in logarithms; 0 far from any.</summary>
    public double[] Improvements(Vec2[] pointsM)
    {
        var improvements = new double[pointsM.Length];
        var near = Enumerable.Range(0, pointsM.Length).Where(i => IsNearSummit(pointsM[i])).ToArray();
        var estimates = process.Predict(Array.ConvertAll(near, i => pointsM[i]));
        foreach (var (i, estimate) in near.Zip(estimates))
        {
            var nearest = summits.MinBy(summit => summit.AtM.DistanceTo(pointsM[i]))!;
            improvements[i] = ExpectedImprovement(estimate, nearest.Value);
        }

        return improvements;
    }

    /// <summary>The mean of max(0, x - best) for a normal x.</summary>
    private static double ExpectedImprovement(Estimate estimate, double best)
    {
        var lead = estimate.Mean - best;
        var z = lead / Math.Max(estimate.Std, 1e-9);
        return lead * Normal.CDF(0, 1, z) + estimate.Std * Normal.PDF(0, 1, z);
    }

    private bool IsNearSummit(Vec2 pointM) => summits.Exists(summit => summit.AtM.DistanceTo(pointM) < reachM);

    private double Log(double rise) => Math.Log(Math.Max(1, rise / leastRise));
}
