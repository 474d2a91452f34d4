using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>Carries the closures that an earlier release stored over to the lanes that the same file gives now.</summary>
internal static class FormerClosures
{
    /// <summary>By stored id, the ids of the lanes that take its place. There are none for a lane that is gone.</summary>
    public static Dictionary<string, string[]> Carry(IEnumerable<string> storedIds, FleetSetup setup)
    {
        var lanes = setup.Map.Site.Lanes;
        if (setup.Drawn is not { Lanes.Count: 0, ReadAsFormerly: { } read })
            return storedIds.ToDictionary(id => id, id => IdsOf(ByName(id, lanes)));

        // Built lanes are numbered as they come, so on another floor an id means another lane, and only its place tells.
        var former = FormerLanes(read, setup).ToDictionary(lane => lane.Id);
        return storedIds.ToDictionary(id => id, id => former.TryGetValue(id, out var lane) ? IdsOf(Along(lane, setup.Map)) : []);
    }

    private static string[] IdsOf(IEnumerable<Lane> lanes) => [.. lanes.Select(lane => lane.Id)];

    private static IReadOnlyList<Lane> FormerLanes(Func<FleetSite> read, FleetSetup setup)
    {
        try
        {
            return FleetSetup.WithLanes(read(), setup.Settings).Lanes;
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>A lane's pieces. Two opposite edges were one straight lane, under the first's id, and may now be two curves.</summary>
    private static IEnumerable<Lane> ByName(string id, IReadOnlyList<Lane> lanes)
    {
        var edge = lanes.FirstOrDefault(lane => lane.IsNamed(id))?.Rules.Orders;
        return lanes.Where(lane => lane.IsNamed(id) || (edge is not null && Joins(lane.Rules.Orders, edge)));

        static bool Joins(EdgeOrders? one, EdgeOrders other) =>
            one is not null && new HashSet<string> { one.StartNodeId, one.EndNodeId }.SetEquals([other.StartNodeId, other.EndNodeId]);
    }

    /// <summary>The lanes that run where a former one did: those that pass its middle, and those whose own middle it passed.</summary>
    private static IEnumerable<Lane> Along(Lane former, Roadmap map)
    {
        var way = new Segment(former.FromM, former.ToM);
        var nearest = map.Site.Lanes.MinBy(DistanceFromMiddleM)!;
        return map.Site.Lanes.Where(lane => IsBeside(lane.MiddleM) || (lane == nearest && DistanceFromMiddleM(lane) < map.SeparationM));

        bool IsBeside(Vec2 pointM) => way.DistanceTo(pointM) < map.RadiusM && former.MiddleM.DistanceTo(pointM) < former.LengthM / 2;

        double DistanceFromMiddleM(Lane lane) => new Segment(lane.FromM, lane.ToM).DistanceTo(former.MiddleM);
    }
}
