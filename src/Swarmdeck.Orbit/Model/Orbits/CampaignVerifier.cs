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
        var missions = itinerary.Visits.GroupBy(visit => visit.Mission, (_, visits) => visits.ToList()).ToList();
        var faults = missions.SelectMany(visits => MissionFaults(objects, options, visits)).ToList();
        if (itinerary.Visits.DistinctBy(visit => visit.NoradId).Count() < itinerary.Visits.Count)
            faults.Add("It visits an object twice.");
        if (options.Split is not { } split)
            return faults;

        var end = options.Start + TimeSpan.FromDays(split.WindowDays ?? options.DurationDays);
        if (missions.Exists(visits => visits[0].Arrival < options.Start - Rounding || visits[^1].Departure > end + Rounding))
            faults.Add("A mission is outside the window.");
        var pauses = missions.Zip(missions.Skip(1), (earlier, later) => later[0].Arrival - earlier[^1].Departure + Rounding);
        if (pauses.Any(pause => pause.TotalDays < split.PauseDays))
            faults.Add("A mission begins too soon after the one before.");
        return faults;
    }

    public static IReadOnlyList<string> MissionFaults(
        IReadOnlyList<ElementSet> objects, CampaignOptions options, IReadOnlyList<CampaignVisit> visits)
    {
        var faults = new List<string>();
        var legsMPerS = visits.Skip(1).Select(visit => visit.Leg?.DeltaVMPerS ?? 0).ToArray();
        if (visits.Count > (options.Order?.Count ?? options.Capacity))
            faults.Add("It visits more objects than the capacity.");
        if (legsMPerS.Sum() > options.MaxDeltaVMPerS)
            faults.Add("It needs more delta-v than the limit.");
        if (options.Craft is { } craft && craft.MassesFor(legsMPerS) is var masses
            && (masses.LaunchKg > craft.MaxLaunchMassKg || masses.PropellantKg > craft.MaxPropellantKg))
        {
            faults.Add("It needs more mass than the limit.");
        }

        if (visits.Zip(visits.Skip(1), (from, to) => to.Arrival - from.Arrival - Rounding).Any(gap => gap.TotalDays > options.MaxGapDays))
            faults.Add("Two arrivals are too far apart.");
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
