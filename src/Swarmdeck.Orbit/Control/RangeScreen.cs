using Swarmdeck.Orbit.Drivers;

namespace Swarmdeck.Orbit.Control;

/// <summary>
/// Compares each range with what a cloud of particles foresaw. It leaves out one that is far off while the others agree, and learns from
/// the rest how noisy ranges really are.
/// </summary>
/// <param name="statedM">The error of a range as the settings give it.</param>
/// <param name="mostM">The largest error that may be learned.</param>
internal sealed class RangeScreen(double statedM, double mostM)
{
    /// <summary>A sound range is further off than this many deviations once in some 100,000.</summary>
    private const double OutlierSigmas = 4.5;

    /// <summary>Echoes come singly. If ranges are off for more looks in a row than this, it is the cloud that is wrong.</summary>
    private const int MostDoubtedLooks = 4;

    /// <summary>The weight of one range in the learned variance, which so follows about the last hundred.</summary>
    private const double Learning = 0.01;

    /// <summary>That estimate scatters by about 10%, so the stated error stands until it is exceeded by this much.</summary>
    private const double ClearExcess = 1.25;

    private double varianceM2 = statedM * statedM;
    private int doubtedLooks;

    /// <summary>The standard deviation of a range: as stated, or as learned where that is clearly more.</summary>
    public double SigmaM =>
        Math.Sqrt(varianceM2) > ClearExcess * statedM ? Math.Min(Math.Sqrt(varianceM2), Math.Max(statedM, mostM)) : statedM;

    /// <summary>The ranges to believe.</summary>
    /// <param name="cloud">After its move, and before it has seen these ranges.</param>
    /// <param name="learns">Whether the cloud is tight, so that a surprise says something of the ranges.</param>
    public BeaconRange[] Pass(BeaconRange[] ranges, ReadOnlySpan<Locator.Particle> cloud, bool learns)
    {
        var sound = new List<BeaconRange>(ranges.Length);
        foreach (var range in ranges)
        {
            var (surpriseM, foreseenM2) = SurpriseOf(range, cloud);
            if (Math.Abs(surpriseM) > OutlierSigmas * Math.Sqrt(SigmaM * SigmaM + foreseenM2))
                continue;

            sound.Add(range);
            if (learns)
                varianceM2 = Math.Max(0, double.Lerp(varianceM2, surpriseM * surpriseM - foreseenM2, Learning));
        }

        doubtedLooks = sound.Count < ranges.Length ? doubtedLooks + 1 : 0;
        return 2 * sound.Count >= ranges.Length && doubtedLooks <= MostDoubtedLooks ? [.. sound] : ranges;
    }

    /// <summary>The range less the mean of the particles' own, and the variance of those.</summary>
    private static (double SurpriseM, double VarianceM2) SurpriseOf(BeaconRange range, ReadOnlySpan<Locator.Particle> cloud)
    {
        var sumM = 0.0;
        var squaresM2 = 0.0;
        foreach (var particle in cloud)
        {
            var offM = range.RangeM - particle.PositionM.DistanceTo(range.BeaconM);
            sumM += offM;
            squaresM2 += offM * offM;
        }

        var meanM = sumM / cloud.Length;
        return (meanM, Math.Max(0, squaresM2 / cloud.Length - meanM * meanM));
    }
}
