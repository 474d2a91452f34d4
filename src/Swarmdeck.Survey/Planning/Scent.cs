using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// A second Gaussian process, on the logarithm of the rise above the background. On that scale a hot spot is a broad dome and not
/// a spike, so the faintest warm reading already points uphill.
/// </summary>
internal sealed class Scent
{
    /// <summary>In the largest sought spreads: the length scale, and how far from a summit its peak is looked for.</summary>
    private const double Reach = 3;

    /// <summary>
    /// In logarithms, so about this share of the rise: the error allowed to a reading, and the least dip between two hot spots.
    /// </summary>
    private const double Slack = 0.05, Dip = 0.2;

    private readonly double floor, reachM;
    private readonly GaussianProcess process;
    private readonly List<SurveyReading> summits;

    public Scent(IReadOnlyList<SurveyReading> readings, SurveySettings settings)
    {
        Background = Summits.Background(readings, settings);
        floor = 2 * settings.NoiseStd;
        reachM = Reach * Math.Max(settings.Leak.LargestSpreadM, settings.SampleSpacingM);
        var logs = readings.Select(reading => reading with { Value = Log(reading.Value - Background) }).ToList();
        process = new GaussianProcess(new Matern(Math.Pow(Log(settings.Leak.LeastRise) / 2, 2), reachM, Slack * Slack)).Add(logs);
        summits = Summits.Of(logs, process, Log(HidingPlaces.ClearRise * settings.NoiseStd), _ => Dip);
    }

    public double Background { get; }

    /// <summary>The rise that a reading at each point is expected to show.</summary>
    public double[] Rises(Vec2[] pointsM) => Array.ConvertAll(process.Means(pointsM), log => floor * (Math.Exp(Math.Max(0, log)) - 1));

    /// <summary>For each point, the expected improvement on the summit nearest to it, in logarithms; 0 far from any.</summary>
    public double[] Improvements(Vec2[] pointsM)
    {
        var improvements = new double[pointsM.Length];
        var near = Enumerable.Range(0, pointsM.Length).Where(i => summits.Exists(summit => summit.AtM.DistanceTo(pointsM[i]) < reachM))
            .ToList();
        foreach (var (i, estimate) in near.Zip(process.Predict([.. near.Select(i => pointsM[i])])))
        {
            var lead = estimate.Mean - summits.MinBy(summit => summit.AtM.DistanceTo(pointsM[i]))!.Value;
            var z = lead / Math.Max(estimate.Std, 1e-9);
            improvements[i] = lead * Normal.CDF(0, 1, z) + estimate.Std * Normal.PDF(0, 1, z);
        }

        return improvements;
    }

    private double Log(double rise) => Math.Log(Math.Max(1, rise / floor));
}
