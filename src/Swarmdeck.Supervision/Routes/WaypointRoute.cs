using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision.Routes;

/// <summary>Avoids a zone as the paper's humanoid does (section 4.7): by withdrawing from it the waypoints that are free to move.</summary>
public sealed class WaypointRoute(IReadOnlyList<Waypoint> waypoints, IReadOnlyList<Zone> zones) : IRoute
{
    /// <summary>How far outside a face a waypoint is put, as a share of the zone's width.</summary>
    private const double Clearance = 0.1;

    private const double RoundingS = 1e-6;

    public IReadOnlyList<Waypoint> Waypoints => waypoints;

    public IReadOnlyList<Leg> Legs { get; } = Trajectory.Cut(waypoints, zones);

    private double SupervisedS => Legs.Where(leg => leg.Supervised).Sum(leg => leg.DurationS);

    /// <summary>Tries each face of each zone, and takes the quickest way that lessens the supervised time.</summary>
    public IRoute? Avoiding(Interval denied) => zones
        .SelectMany(zone => WithdrawnFrom(zone, denied))
        .Where(route => route.SupervisedS < SupervisedS - RoundingS)
        .MinBy(route => route.Waypoints[^1].TimeS + route.SupervisedS);

    /// <summary>One route for each face of a zone, with the waypoints that are in it at the denied time put beyond that face.</summary>
    private IEnumerable<WaypointRoute> WithdrawnFrom(Zone zone, Interval denied)
    {
        var inside = new HashSet<int>();
        for (var index = 1; index < waypoints.Count - 1; index++)
        {
            var point = waypoints[index];
            if (!point.Fixed && point.TimeS >= denied.FromS && point.TimeS <= denied.UntilS && zone.Contains(point.AtM))
                inside.Add(index);
        }
        if (inside.Count == 0)
            yield break;

        for (var axis = 0; axis < zone.Dimensions; axis++)
        {
            var (minM, maxM) = zone.Extent(axis);
            yield return Moved(inside, axis, double.Lerp(minM, maxM, -Clearance));
            yield return Moved(inside, axis, double.Lerp(minM, maxM, 1 + Clearance));
        }
    }

    /// <summary>No move becomes shorter in time, or faster than the fastest was.</summary>
    private WaypointRoute Moved(HashSet<int> moved, int axis, double valueM)
    {
        var topSpeed = Trajectory.TopSpeedMPerS(waypoints);
        if (topSpeed == 0)
            return this;

        List<Waypoint> changed = [waypoints[0]];
        for (var index = 1; index < waypoints.Count; index++)
        {
            var point = waypoints[index];
            if (moved.Contains(index))
                point = point with { AtM = [.. point.AtM.Select((value, k) => k == axis ? valueM : value)] };

            var tookS = point.TimeS - waypoints[index - 1].TimeS;
            var takesS = Math.Max(tookS, Trajectory.DistanceM(changed[^1], point) / topSpeed);
            changed.Add(point with { TimeS = changed[^1].TimeS + takesS });
        }
        return new WaypointRoute(changed, zones);
    }
}
