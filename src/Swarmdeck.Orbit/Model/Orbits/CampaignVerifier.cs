using Swarmdeck.Contracts;

namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>
/// Checks an itinerary against its limits and against physics: each drift orbit is propagated, and each manoeuvre must pay at least for the
/// change of plane and size that is then left.
/// </summary>
internal static class CampaignVerifier
{
    /// <summary>The planner takes small angles for their sines, and the speed at one end of a manoeuvre for both.</summary>
    private const double Share = 0.95;

    // What an itinerary's rounded figures may be out by.
    private const double SlackMPerS = 0.1;
    private const double SlackKm = 0.1;
    private static readonly TimeSpan Rounding = TimeSpan.FromSeconds(2);

    public static IReadOnlyList<string> Faults(IReadOnlyList<ElementSet> objects, CampaignOptions options, Itinerary itinerary)
    {
        var faults = new List<string>();
        var visits = itinerary.Visits;
        if (visits.Count > options.Capacity || visits.DistinctBy(visit => visit.NoradId).Count() < visits.Count)
            faults.Add("It visits an object twice, or more objects than the capacity.");
        if (visits.Sum(visit => visit.Leg?.DeltaVMPerS ?? 0) > options.MaxDeltaVMPerS)
            faults.Add("It needs more delta-v than the limit.");
        if (visits[^1].Departure - visits[0].Arrival > TimeSpan.FromDays(options.DurationDays) + Rounding)
            faults.Add("It takes longer than the limit.");
        if (visits.Any(visit => visit.Departure - visit.Arrival < TimeSpan.FromDays(options.StayDays) - Rounding))
            faults.Add("A stay is too short.");

        foreach (var (from, to) in visits.Zip(visits.Skip(1)))
        {
            if (to.Leg is not { Drift: var shape } leg || to.Arrival <= from.Departure)
            {
                faults.Add($"No leg leads to {to.NoradId} in time.");
                continue;
            }

            var drift = new MeanOrbit(Earth.RadiusKm + shape.AltitudeKm, shape.Eccentricity,
                double.DegreesToRadians(shape.InclinationDeg), double.DegreesToRadians(shape.NodeDeg), 0, 0);
            new Sgp4(drift, bstar: 0).TryMean((to.Arrival - from.Departure).TotalMinutes, out var drifted);
            if (drift.PerigeeKm - Earth.RadiusKm < options.LowestAltitudeKm - SlackKm)
                faults.Add($"The drift orbit to {to.NoradId} is too low.");
            if (!Pays(leg.DepartureMPerS, OrbitOf(from.NoradId, from.Departure), drift))
                faults.Add($"The departure from {from.NoradId} does not reach its drift orbit.");
            if (!Pays(leg.ArrivalMPerS, drifted, OrbitOf(to.NoradId, to.Arrival)))
                faults.Add($"The arrival at {to.NoradId} does not reach its orbit.");
        }

        return faults;

        MeanOrbit OrbitOf(string id, DateTime time)
        {
            var set = objects.Where(one => one.NoradId == id).MaxBy(one => one.Epoch)!;
            new Sgp4(set).TryMean((time - set.Epoch).TotalMinutes, out var orbit);
            return orbit;
        }
    }

    private static bool Pays(double deltaVMPerS, MeanOrbit from, MeanOrbit to) =>
        deltaVMPerS + SlackMPerS >= Share * (from.SpeedMPerS * from.Pole - to.SpeedMPerS * to.Pole).Length;
}
