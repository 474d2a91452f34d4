using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model;

/// <summary>A row of a Li and Lim problem. Stop 0 is the depot; a pickup names its delivery, and a delivery its pickup.</summary>
internal sealed record DepotStop(
    int Id, Vec2 Position, double Load, double OpensS, double ClosesS, double ServiceS, int Pickup, int Delivery);

/// <summary>Replays tours from a depot against their windows, loads and pairings.</summary>
internal static class TourVerifier
{
    private const int Depot = 0;
    private const double ToleranceS = 1e-6;

    public static Verdict Verify(IReadOnlyList<DepotStop> stops, int vehicles, double capacity, IReadOnlyList<int[]> routes)
    {
        var faults = new List<string>();
        if (routes.Count > vehicles)
            faults.Add($"There are {routes.Count} routes for {vehicles} vehicles.");

        var served = new HashSet<int> { Depot };
        var makespanS = 0.0;
        foreach (var (index, route) in routes.Index())
        {
            var flaws = new List<string>();
            var visited = new List<DepotStop>();
            foreach (var id in route)
            {
                if (id > Depot && id < stops.Count && served.Add(id))
                    visited.Add(stops[id]);
                else
                    flaws.Add($"stop {id} is unknown or repeated");
            }
            makespanS = Math.Max(makespanS, Replay(stops[Depot], visited, capacity, flaws));
            faults.AddRange(flaws.Select(flaw => $"On route {index + 1}, {flaw}."));
        }

        var unserved = stops.Where(stop => !served.Contains(stop.Id));
        return new Verdict(faults, [.. unserved.Select(stop => $"{stop.Id}")], makespanS);
    }

    /// <returns>When the vehicle is back at the depot.</returns>
    private static double Replay(DepotStop depot, List<DepotStop> route, double capacity, List<string> flaws)
    {
        var here = depot;
        var timeS = 0.0;
        var load = 0.0;
        var aboard = new HashSet<int>();
        foreach (var stop in route.Append(depot))
        {
            timeS = Math.Max(stop.OpensS, timeS + here.Position.DistanceTo(stop.Position));
            if (timeS > stop.ClosesS + ToleranceS)
                flaws.Add($"stop {stop.Id} is reached at {timeS:0.##}, after it closes at {stop.ClosesS}");

            load += stop.Load;
            if (load > capacity)
                flaws.Add($"the load is {load} at stop {stop.Id}, over the capacity of {capacity}");

            if (stop.Delivery > 0)
                aboard.Add(stop.Id);
            else if (stop.Id != Depot && !aboard.Remove(stop.Pickup))
                flaws.Add($"stop {stop.Id} delivers what was not picked up");
            here = stop;
            timeS += stop.ServiceS;
        }

        flaws.AddRange(aboard.Select(id => $"the load from stop {id} is never delivered"));
        return timeS;
    }
}
