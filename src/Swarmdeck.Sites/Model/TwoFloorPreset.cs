using Swarmdeck.Contracts;

namespace Swarmdeck.Sites.Model;

/// <summary>
/// Two floors of one plan: a corridor round a core, a room to the north behind a door, and a lift to the east. Robots drive at half a
/// metre a second in the rooms. The sizes are our own.
/// </summary>
internal static class TwoFloorPreset
{
    private static readonly Vec2 CabinM = new(23, 5);
    private static readonly Vec2[] RingM = [new(2, 2), new(18, 2), new(18, 5), new(18, 8), new(10, 8), new(2, 8)];
    private static readonly LaneRules InRooms = new() { SpeedLimitMPerS = 0.5 };

    private static readonly Obstacle Core = Obstacle.Box(new(4, 3.5), new(16, 6.5));

    /// <summary>The hall, the room and its doorway, and the cabin and its doorway.</summary>
    private static readonly Obstacle[] Spaces =
    [
        Obstacle.Box(new(0, 0), new(21.6, 10)),
        Obstacle.Box(new(6, 10.2), new(14, 15)),
        Obstacle.Box(new(9.3, 9.9), new(10.7, 10.3)),
        Obstacle.Box(new(21.8, 3.8), new(24.2, 6.2)),
        Obstacle.Box(new(21.5, 4.2), new(21.9, 5.8)),
    ];

    public static FleetSite Make()
    {
        var levels = new Levels([new Level("ground"), new Level("upper", ElevationM: 4)], westM: 0, eastM: 24.2);
        var ground = levels[0];
        var upper = levels[1];
        var lift = new Lift("lift", [.. levels.Select(StopOn)]) { WidthM = 2.4, DepthM = 2.4 };
        return new FleetSite("preset")
        {
            Levels = levels,
            Floor = Floor.Between(
                levels.SelectMany(level => Spaces.Select(space => Floor.Polygon(CornersOf(space, level)))),
                levels.Select(level => Floor.Polygon(CornersOf(Core, level)))),
            Lanes = [.. levels.SelectMany(LanesOn)],
            Places = [.. PlacesOn(ground, "store", "goods-in", "kitchen"), .. PlacesOn(upper, "ward", "desk", "lab")],
            Doors = [DoorOn(ground, "store-door"), DoorOn(upper, "ward-door")],
            Lifts = [lift],
        };
    }

    private static Vec2 On(Level level, double x, double y) => new Vec2(x, y) + level.OffsetM;

    private static Vec2[] CornersOf(Obstacle box, Level level) => Array.ConvertAll(box.CornersM, corner => corner + level.OffsetM);

    private static Door DoorOn(Level level, string id) => new(id, On(level, 9.3, 10.1), On(level, 10.7, 10.1));

    private static LiftStop StopOn(Level level) =>
        new(level.Id, CabinM + level.OffsetM) { Doors = [new Door("lift-door", On(level, 21.7, 4.2), On(level, 21.7, 5.8))] };

    private static IEnumerable<Lane> LanesOn(Level level) =>
    [
        .. RingM.Select((corner, k) =>
            new Lane($"{level.Id}-ring-{k + 1}", corner + level.OffsetM, RingM[(k + 1) % RingM.Length] + level.OffsetM)),
        new($"{level.Id}-lift", On(level, 18, 5), CabinM + level.OffsetM),
        new($"{level.Id}-door", On(level, 10, 8), On(level, 10, 13)),
        new($"{level.Id}-room-west", On(level, 10, 13), On(level, 7, 13)) { Rules = InRooms },
        new($"{level.Id}-room-east", On(level, 10, 13), On(level, 13, 13)) { Rules = InRooms },
    ];

    private static IEnumerable<SitePlace> PlacesOn(Level level, string room, string west, string east) =>
    [
        new($"{room}-1", On(level, 7, 13)),
        new($"{room}-2", On(level, 13, 13)),
        new(west, On(level, 6.7, 0.8)),
        new(east, On(level, 13.3, 0.8)),
        new($"{level.Id}-charger", On(level, 0.8, 5), SitePlaceRole.Charger),
        new($"{level.Id}-park-1", On(level, 4, 9.2), SitePlaceRole.Parking),
        new($"{level.Id}-park-2", On(level, 16, 9.2), SitePlaceRole.Parking),
    ];
}
