using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// The model of a survey under way: the kernel is fitted again at every third reading, and the readings between are added to it.
/// It depends on the readings alone, so it is the same after a restart, and does no work until it is asked for.
/// </summary>
internal sealed class RunningFit(SurveySettings settings)
{
    /// <summary>One reading changes the kernel little, and adding one costs far less than a fit.</summary>
    private const int RefitPeriod = 3;

    private readonly FitOptions options = new()
    {
        NoiseStd = settings.EstimateNoise ? null : settings.NoiseStd,
        ShortestLength = settings.SampleSpacingM,
        Restarts = 1,
        Quick = true,
    };

    /// <summary>Before any reading, a field that could hold the sought leak.</summary>
    private GaussianProcess process =
        new(new Matern(Math.Pow(settings.Leak.LeastRise, 2), settings.Leak.WorkingSpreadM(), 0), settings.Background ?? 0);

    private int fittedTo;

    /// <param name="readings">Those of the last call, and any since.</param>
    public GaussianProcess After(IReadOnlyList<SurveyReading> readings)
    {
        var due = readings.Count < RefitPeriod ? readings.Count : readings.Count - readings.Count % RefitPeriod;
        if (due > fittedTo)
        {
            process = KernelFit.Fit(readings.Take(due), options with { Seed = due });
            fittedTo = due;
        }

        return process.Add(readings.Skip(process.Count));
    }
}
