using Swarmdeck.Core.Input;

namespace Swarmdeck.Supervision.Model;

/// <summary>Where a robot is at a time if it never waits. Motion between waypoints is linear.</summary>
/// <param name="Fixed">Re-planning may not move it, as for a pick or a place. The first and the last never move.</param>
public sealed record Waypoint(double TimeS, IReadOnlyList<double> AtM, bool Fixed = false);

/// <summary>Timed waypoints in any number of dimensions.</summary>
public static class Trajectory
{
    private const int MostDimensions = 32;
    private const double FarthestM = 1e9;

    /// <summary>What rounding leaves between two zones that share a face, or where a move only touches one.</summary>
    private const double ShortestLegS = 1e-9;

    /// <summary>The legs, cut exactly where the motion enters and leaves the zones.</summary>
    public static IReadOnlyList<Leg> Cut(IReadOnlyList<Waypoint> waypoints, IReadOnlyList<Zone> zones)
    {
        var legs = new List<Leg>();
        foreach (var (from, to) in waypoints.Zip(waypoints.Skip(1)))
        {
            var near = zones.Where(zone => IsNear(zone, from, to)).ToList();
            List<double> shares = [0, .. near.SelectMany(zone => zone.Cuts(from.AtM, to.AtM)).Order(), 1];
            foreach (var (begin, end) in shares.Zip(shares.Skip(1)))
            {
                // No piece crosses a face, so its middle tells for all of it.
                var middle = from.AtM.Zip(to.AtM, (a, b) => a + (b - a) * (begin + end) / 2).ToList();
                var isSupervised = near.Exists(zone => zone.Contains(middle));
                var piece = new Leg((end - begin) * (to.TimeS - from.TimeS), isSupervised);
                if (legs is [.., var last] && (last.Supervised == piece.Supervised || piece.DurationS < ShortestLegS))
                    legs[^1] = last with { DurationS = last.DurationS + piece.DurationS };
                else if (piece.DurationS >= ShortestLegS)
                    legs.Add(piece);
            }
        }

        return legs;
    }

    internal static double DistanceM(Waypoint from, Waypoint to) => Math.Sqrt(from.AtM.Zip(to.AtM, (a, b) => (a - b) * (a - b)).Sum());

    internal static double TopSpeedMPerS(IReadOnlyList<Waypoint> waypoints) =>
        waypoints.Zip(waypoints.Skip(1), (from, to) => DistanceM(from, to) / (to.TimeS - from.TimeS)).DefaultIfEmpty().Max();

    internal static void Validate(IReadOnlyList<Waypoint> waypoints, IReadOnlyList<Zone> zones, string key)
    {
        if (waypoints is not [{ TimeS: 0 } first, ..])
            throw new InputException($"{key} must begin with a waypoint at timeS 0.");
        Require.InRange(first.AtM.Count, 1, MostDimensions, $"The length of {key}[0].atM");
        if (zones.FirstOrDefault(zone => zone.Dimensions > first.AtM.Count) is { } wider)
            throw new InputException($"Zone {wider.Id} has {wider.Dimensions} dimensions, but {key}[0].atM has only {first.AtM.Count}.");

        foreach (var (index, waypoint) in waypoints.Index())
        {
            if (index > 0 && !(waypoint.TimeS > waypoints[index - 1].TimeS))
                throw new InputException($"{key}[{index}].timeS must be later than the one before.");
            if (waypoint.AtM.Count != first.AtM.Count)
                throw new InputException($"{key}[{index}].atM must have {first.AtM.Count} numbers, as the first has.");
            Require.InRange(waypoint.AtM.Max(Math.Abs), 0, FarthestM, $"The largest number in {key}[{index}].atM");
        }
    }

    /// <summary>Whether the boxes around a zone and around a move overlap.</summary>
    private static bool IsNear(Zone zone, Waypoint from, Waypoint to) => Enumerable.Range(0, zone.Dimensions).All(axis =>
    {
        var (min, max) = zone.Extent(axis);
        return Math.Max(from.AtM[axis], to.AtM[axis]) >= min && Math.Min(from.AtM[axis], to.AtM[axis]) <= max;
    });
}
