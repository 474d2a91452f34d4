using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision.Routes;

/// <summary>Avoids a zone as the paper's humanoid does (section 4.7): by withdrawing from it the waypoints that are free to move.</summary>
public sealed class WaypointRoute(IReadOnlyList<Waypoint> waypoints, IReadOnlyList<Zone> zones) : IRoute
{
    /// <summary>How far outside a face a waypoint is put, as a share of the zone's width.</summary>
    private const double Clearance = 0.1;

    public IReadOnlyList<Waypoint> Waypoints => waypoints;

    public IReadOnlyList<Leg> Legs { get; } = Trajectory.Cut(waypoints, zones);

    private double SupervisedS => Legs.Where(leg => leg.Supervised).Sum(leg => leg.DurationS);

    /// <summary>Tries each face of each zone, and takes the quickest way that lessens the supervised time.</summary>
    public IRoute? Avoiding(Interval denied) => (
        from zone in zones
        let inside = Enumerable.Range(1, Math.Max(0, waypoints.Count - 2))
            .Where(index => waypoints[index] is { Fixed: false } point
                && point.TimeS >= denied.FromS && point.TimeS <= denied.UntilS && zone.Contains(point.AtM))
            .ToHashSet()
        where inside.Count > 0
        from axis in Enumerable.Range(0, zone.Dimensions)
        let extent = zone.Extent(axis)
        from share in new[] { -Clearance, 1 + Clearance }
        select Moved(inside, axis, double.Lerp(extent.Min, extent.Max, share)))
        .Where(route => route.SupervisedS < SupervisedS - 1e-6)
        .MinBy(route => route.Waypoints[^1].TimeS + route.SupervisedS);

    /// <summary>No move becomes shorter in time, or faster than the fastest was.</summary>
    private WaypointRoute Moved(HashSet<int> moved, int axis, double valueM)
    {
        var topSpeed = waypoints.Zip(waypoints.Skip(1), (from, to) => Trajectory.DistanceM(from, to) / (to.TimeS - from.TimeS)).Max();
        if (topSpeed == 0)
            return this;

        List<Waypoint> changed = [waypoints[0]];
        foreach (var (index, point) in waypoints.Index().Skip(1))
        {
            var placed = moved.Contains(index)
                ? point with { AtM = [.. point.AtM.Select((value, k) => k == axis ? valueM : value)] }
                : point;
            var takesS = Math.Max(point.TimeS - waypoints[index - 1].TimeS, Trajectory.DistanceM(changed[^1], placed) / topSpeed);
            changed.Add(placed with { TimeS = changed[^1].TimeS + takesS });
        }

        return new WaypointRoute(changed, zones);
    }
}
