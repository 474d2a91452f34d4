using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>A roadmap as a scene gives it, with everything in its level's own coordinates.</summary>
internal sealed class MapDrawing
{
    private readonly Roadmap map;
    private readonly Levels levels;

    /// <summary>By an operator, or for a door or lift that is out of order.</summary>
    private readonly HashSet<string> closedIds;

    private MapDrawing(Roadmap map)
    {
        this.map = map;
        levels = map.Site.Levels;
        var shut = map.Links.Where(link => link.Lane is not null && !map.IsInOrder(link.From, link.To));
        closedIds = [.. map.ClosedLanes, .. shut.Select(link => link.Lane!.Id)];
    }

    public static FleetMap Of(Roadmap map, IEnumerable<SupervisedZone> zones) => new MapDrawing(map).Draw(zones);

    private FleetMap Draw(IEnumerable<SupervisedZone> zones)
    {
        var site = map.Site;
        var drawnLanes = site.Lanes.Select(lane => LaneOf(lane, lane.FromM, lane.ToM, lane.OneWay));
        var addedLanes = map.Links
            .Where(link => link.Lane is null || link.IsPassing)
            .Select(link => LaneOf(link.Lane, map.Points[link.From], map.Points[link.To], link.OneWay) with { Id = null });
        var floors = ByLevel(site.Floor?.Rings ?? []);
        var obstacles = ByLevel(map.Obstacles.Select(obstacle => obstacle.CornersM));
        var drawnLevels = levels.Select((level, k) => new FleetLevel(level.Id, level.ElevationM, [.. floors[k]], [.. obstacles[k]]));
        var places = site.Places.Select(levels.ToOwn);
        return new FleetMap(map.RadiusM, [.. floors[0]], [.. drawnLanes, .. addedLanes], [.. places], [.. obstacles[0]])
        {
            Zones = [.. zones.Select(levels.ToOwn)],
            Levels = levels.Count > 1 ? [.. drawnLevels] : [],
            Doors = [.. site.Doors.Select(DoorOf)],
            Lifts = [.. site.Lifts.Select(lift => new FleetLift(lift.Id, [.. lift.Stops.Select(StopOf)], lift.WidthM, lift.DepthM))],
        };
    }

    private ILookup<int, Vec2[]> ByLevel(IEnumerable<Vec2[]> rings) => rings.ToLookup(ring => levels.IndexAt(ring[0]), levels.ToOwn);

    private Vec2 Shown(Vec2 planeM) => Roadmap.Key(levels.ToOwn(planeM));

    private FleetLane LaneOf(Lane? lane, Vec2 fromM, Vec2 toM, bool oneWay) =>
        new(lane?.Id, Shown(fromM), Shown(toM), oneWay, Closed: lane is not null && closedIds.Contains(lane.Id))
        {
            Level = levels.IdAt(fromM),
            SpeedLimitMPerS = new[] { lane?.Rules.SpeedLimitMPerS, lane?.BackRules?.SpeedLimitMPerS }.Min(),
        };

    private FleetDoor DoorOf(Door door) => new(door.Id, Shown(door.FromM), Shown(door.ToM)) { Level = levels.IdAt(door.MiddleM) };

    private FleetLiftStop StopOf(LiftStop stop) => new(stop.Level, Shown(stop.CabinM), [.. stop.Doors.Select(DoorOf)]);
}
