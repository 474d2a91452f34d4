using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;

namespace Swarmdeck.Orbit.Control;

/// <summary>
/// A campaign as a scene for the dashboard's globe. An orbit is [axis in km, eccentricity, inclination, node, perigee, mean anomaly] at
/// <c>fromS</c>, then the rates of the last three, in radians and seconds: enough to draw by, and no more.
/// </summary>
internal static class CampaignGlobe
{
    /// <summary>The browser moves each of them in every frame, so a larger catalogue is thinned.</summary>
    private const int MostDrawn = 3000;

    public static Scene Of(CampaignPlanner planner, Itinerary itinerary)
    {
        var stride = (planner.InOrbit.Count + MostDrawn - 1) / MostDrawn;

        // The first mission of a split campaign may begin after the start, and the globe counts from its first arrival.
        var firstS = (itinerary.Visits[0].Arrival - planner.Start).TotalSeconds;
        var visits = itinerary.Visits.Select(visit =>
        {
            var arrivalS = (visit.Arrival - planner.Start).TotalSeconds;
            var departureS = (visit.Departure - planner.Start).TotalSeconds;
            var target = planner.InOrbit.First(one => one.Set!.NoradId == visit.NoradId);
            var orbit = ElementsAt(target, arrivalS);
            return new { visit.NoradId, visit.Mission, FromS = arrivalS - firstS, UntilS = departureS - firstS, orbit };
        });
        var drawn = planner.InOrbit.Where((one, index) => index % stride == 0 && one.MeanAt(firstS) is not null);
        var debris = drawn.Select(one => ElementsAt(one, firstS));
        return new Scene(1, [], [], [], WireJson.ToElement(new { EarthRadiusKm = Earth.RadiusKm, debris, visits }));
    }

    private static double[] ElementsAt(TrackedOrbit one, double timeS)
    {
        var orbit = one.MeanAt(timeS)!.Value;
        var rates = new Sgp4(orbit, bstar: 0).Rates;
        var (axisKm, e, inclination, node, perigee, anomaly) = orbit;
        double[] elements = [axisKm, e, inclination, node, perigee, anomaly];
        return [.. elements.Select(value => Math.Round(value, 5)), rates.Node, rates.Perigee, rates.Anomaly];
    }
}
