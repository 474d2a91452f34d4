using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Mapping;

/// <summary>
/// What a survey reads away from any leak: a plane through its quiet readings, and their scatter about that. The scatter takes in whatever
/// the plane leaves out, such as a sensor's drift, so thresholds follow the noise that there is and not only the noise that was stated.
/// </summary>
internal sealed class Baseline
{
    /// <summary>Noise alone rises this many standard deviations once in some thousands of whole surveys.</summary>
    private const double SuspectStds = 5;

    /// <summary>A reading within this many standard deviations of the plane is quiet.</summary>
    private const double QuietStds = 3;

    /// <summary>The first quiet readings are those near this percentile: low, so under the leaks, and no lone glitch.</summary>
    private const int AnchorPercentile = 10;

    /// <summary>More scatter than this many times the stated noise is taken to be the flank of a broad leak.</summary>
    private const double MostNoiseShare = 3;

    /// <summary>The slope is held back as if the plane were expected to rise this many standard deviations across the readings.</summary>
    private const double UsualSlopeStds = 10;

    /// <summary>Each round takes in the readings that the last one's plane explains, and so climbs a slope a stretch at a time.</summary>
    private const int Rounds = 8;

    private readonly double leastSoughtRise;
    private Vec2 centreM;
    private double level;
    private Vec2 slope;

    /// <param name="statedStd">The noise of a reading, where that is known better than the settings have it.</param>
    public Baseline(IReadOnlyList<SurveyReading> readings, SurveySettings settings, double? statedStd = null)
    {
        var stated = Math.Max(settings.NoiseStd, statedStd ?? 0);
        leastSoughtRise = settings.Leak.LeastRise;
        NoiseStd = stated;
        level = settings.Background ?? 0;
        if (readings.Count == 0)
            return;

        level = settings.Background ?? readings.Select(reading => reading.Value).Order().ElementAt(readings.Count * AnchorPercentile / 100);
        var extentM = Math.Max(Bounds.Of(readings.Select(reading => reading.AtM)).LongerSide, settings.Leak.LargestSpreadM);

        // From above: a window that began narrow would settle on any few readings that happen to lie in a plane.
        NoiseStd = MostNoiseShare * stated;
        for (var round = 0; round < Rounds; round++)
        {
            var quiet = readings.Where(reading => Math.Abs(RiseOf(reading)) <= QuietStds * NoiseStd).ToList();
            if (quiet.Count == 0)
                break;

            if (settings.Background is null)
                FitPlane(quiet, ridgeM2: Math.Pow(extentM / UsualSlopeStds, 2));
            NoiseStd = Math.Clamp(quiet.Select(RiseOf).RootMeanSquare(), stated, MostNoiseShare * stated);
        }
    }

    /// <summary>No less than the stated noise.</summary>
    public double NoiseStd { get; }

    /// <summary>A peak that rises more is a suspected leak.</summary>
    public double SuspectRise => Math.Min(SuspectStds * NoiseStd, FirmRise);

    /// <summary>A suspected leak that rises less is faint.</summary>
    public double FirmRise => leastSoughtRise / 2;

    public double At(Vec2 pointM) => level + slope.Dot(pointM - centreM);

    public double RiseOf(SurveyReading reading) => reading.Value - At(reading.AtM);

    /// <summary>Least squares, with a ridge that keeps the plane level across readings that lie in a line.</summary>
    private void FitPlane(List<SurveyReading> quiet, double ridgeM2)
    {
        centreM = quiet.Aggregate(default(Vec2), (sum, reading) => sum + reading.AtM) / quiet.Count;
        level = quiet.Average(reading => reading.Value);
        var xx = ridgeM2;
        var yy = ridgeM2;
        var xy = 0.0;
        var pull = default(Vec2);
        foreach (var reading in quiet)
        {
            var offset = reading.AtM - centreM;
            xx += offset.X * offset.X;
            yy += offset.Y * offset.Y;
            xy += offset.X * offset.Y;
            pull += offset * (reading.Value - level);
        }

        slope = new Vec2(yy * pull.X - xy * pull.Y, xx * pull.Y - xy * pull.X) / (xx * yy - xy * xy);
    }
}
