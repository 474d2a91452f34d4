using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>
/// What the rough profile adds to a beacon's range, and control has no model for: a bias of that beacon's own, which wanders, and now and
/// then an echo. All its sizes are assumptions.
/// </summary>
/// <param name="statedM">The error of a range as the settings give it.</param>
internal sealed class RangeErrors(double statedM, int beacons, SplitMixRandom random)
{
    private const double EchoPercent = 2;

    // An echo has come further, by between these many stated errors.
    private const double ShortestEcho = 8;
    private const double LongestEcho = 200;

    /// <summary>A bias swings by half of the stated error in about this time, as a clock does with temperature.</summary>
    private const double WanderS = 3000;

    private readonly (double BiasM, double Phase)[] biases =
        [.. Enumerable.Range(0, beacons).Select(_ => (statedM * random.Between(-1, 1), random.Between(0, Math.Tau)))];

    public double DrawM(int beacon, double timeS)
    {
        var (biasM, phase) = biases[beacon];
        var echo = random.Chance(EchoPercent) ? ShortestEcho * Math.Pow(LongestEcho / ShortestEcho, random.Share()) : 0;
        return biasM + statedM * (Math.Sin(phase + Math.Tau * timeS / WanderS) / 2 + echo);
    }
}
