using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>An orbit on a campaign's clock, which counts seconds from the first arrival.</summary>
internal sealed record TrackedOrbit(Sgp4 Theory, double EpochS, ElementSet? Set = null)
{
    public static TrackedOrbit Of(ElementSet set, DateTime start) => new(new Sgp4(set), (set.Epoch - start).TotalSeconds, set);

    /// <summary>The collector, which holds its orbit against drag.</summary>
    public static TrackedOrbit Coasting(MeanOrbit orbit, double fromS) => new(new Sgp4(orbit, bstar: 0), fromS);

    public MeanOrbit? MeanAt(double timeS) => Theory.TryMean((timeS - EpochS) / 60, out var mean) == PropagationError.None ? mean : null;

    public OrbitState At(double timeS) => Theory.At((timeS - EpochS) / 60);
}
