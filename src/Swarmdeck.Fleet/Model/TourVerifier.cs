using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model;

/// <summary>A row of a Li and Lim problem. Stop 0 is the depot; a pickup names its delivery, and a delivery its pickup.</summary>
internal sealed record DepotStop(int Id, Vec2 Position, double Load, double OpensS, double ClosesS, double ServiceS, int Pickup,
    int Delivery);

/// <summary>Replays tours from a depot against their windows, loads and pairings.</summary>
internal static class TourVerifier
{
    private const double ToleranceS = 1e-6;

    public static Verdict Verify(IReadOnlyList<DepotStop> stops, int vehicles, double capacity, IReadOnlyList<int[]> routes)
    {
        var faults = new List<string>();
        var served = new HashSet<int> { 0 };
        var makespanS = 0.0;
        if (routes.Count > vehicles)
            faults.Add($"There are {routes.Count} routes for {vehicles} vehicles.");

        foreach (var (index, route) in routes.Index())
        {
            var known = route.Where(id => (id > 0 && id < stops.Count && served.Add(id))
                || Fault($"stop {id} is unknown or repeated")).ToList();
            var here = stops[0];
            var timeS = 0.0;
            var load = 0.0;
            var aboard = new HashSet<int>();
            foreach (var stop in known.Append(0).Select(id => stops[id]))
            {
                timeS = Math.Max(stop.OpensS, timeS + here.Position.DistanceTo(stop.Position));
                if (timeS > stop.ClosesS + ToleranceS)
                    Fault($"stop {stop.Id} is reached at {timeS:0.##}, after it closes at {stop.ClosesS}");
                if ((load += stop.Load) > capacity)
                    Fault($"the load is {load} at stop {stop.Id}, over the capacity of {capacity}");
                if (stop.Delivery > 0)
                    aboard.Add(stop.Id);
                else if (stop.Id > 0 && !aboard.Remove(stop.Pickup))
                    Fault($"stop {stop.Id} delivers what was not picked up");
                here = stop;
                timeS += stop.ServiceS;
            }

            foreach (var id in aboard)
                Fault($"the load from stop {id} is never delivered");
            makespanS = Math.Max(makespanS, timeS);

            bool Fault(string what)
            {
                faults.Add($"On route {index + 1}, {what}.");
                return false;
            }
        }

        return new Verdict(faults, [.. stops.Where(stop => !served.Contains(stop.Id)).Select(stop => $"{stop.Id}")], makespanS);
    }
}
