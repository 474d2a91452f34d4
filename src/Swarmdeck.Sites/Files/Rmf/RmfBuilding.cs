using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// An Open-RMF <c>building.yaml</c>, as its Traffic Editor saves it. The levels are brought to metres and laid out, the graphs are chosen,
/// and the lifts are joined to their lanes. Then come each level's lanes, places and doors, and last the floor.
/// </summary>
internal sealed class RmfBuilding
{
    public const string Format = "rmfBuilding";

    /// <summary>Parameters that take effect, or that only Open-RMF's simulations read.</summary>
    private static readonly string[] KnownParameters =
    [
        "graph_idx", "bidirectional", "speed_limit", "mutex", "demo_mock_floor_name", "demo_mock_lift_name", "is_charger",
        "is_parking_spot", "lift_cabin", "pickup_dispenser", "dropoff_ingestor", "spawn_robot_name", "spawn_robot_type",
        "human_goal_set_name",
    ];

    private static readonly Dictionary<string, string> RulesByParameter = new()
    {
        ["orientation"] = "the orientation of lanes",
        ["dock_name"] = "the docking manoeuvres of vertices",
        ["is_passthrough_point"] = "the ban on waiting at pass-through points",
    };

    private readonly SiteNotes notes = new();
    private readonly List<Lane> drawnLanes = [];
    private readonly List<SitePlace> places = [];
    private readonly List<Door> doors = [];
    private readonly BlockList blocks = new();
    private readonly UniqueNames placeNames;
    private readonly UniqueNames doorNames;

    private RmfBuilding()
    {
        placeNames = new UniqueNames("places", notes);
        doorNames = new UniqueNames("doors", notes);
    }

    public static FleetSite Read(string text, FleetSettings settings) => new RmfBuilding().Read(YamlTree.Read(text, "building"), settings);

    private static SitePlaceRole? RoleOf(YamlValue parameters)
    {
        if (RmfLevel.ValueOf(parameters, "is_charger").IsTrue)
            return SitePlaceRole.Charger;
        if (RmfLevel.KeysSetIn(parameters).Any(key => key is "pickup_dispenser" or "dropoff_ingestor"))
            return SitePlaceRole.Station;
        return RmfLevel.ValueOf(parameters, "is_parking_spot").IsTrue ? SitePlaceRole.Parking : null;
    }

    private FleetSite Read(YamlValue building, FleetSettings settings)
    {
        if (building["levels"].Entries.Count is 0 or > Levels.Most)
            throw building["levels"].Error($"a building must have from 1 to {Levels.Most} levels, each under its name");
        if (building["levels"].Entries.CountBy(level => level.Key).Any(name => name.Value > 1))
            throw building["levels"].Error("two of the levels have the same name");

        SiteLimits.RequireLifts(building["lifts"].Entries.Count);
        SiteLimits.RequireDoors(building["levels"].Entries.Sum(level => level.Value["doors"].Items.Count));

        var frames = new RmfFrames(building, notes);
        var levels = LayOut(building["levels"].Entries, frames.ToMetres());
        var graphs = new RmfGraphs(building, levels, settings, notes);
        var shafts = building["lifts"].Entries.DistinctBy(lift => lift.Key).Select(lift => ShaftOf(lift.Key, lift.Value)).ToList();
        var lifts = shafts.Select(shaft => shaft.Connect(levels, graphs.VerticesOn)).OfType<Lift>().ToList();
        foreach (var idle in shafts.Select(shaft => shaft.Id).Except(lifts.Select(lift => lift.Id)))
            notes.List("These lifts are not used, since lanes enter them on fewer than two levels", idle);

        foreach (var level in levels)
        {
            AddLanes(level, graphs);
            AddPlaces(level, graphs);
            AddDoors(level);
        }
        if (levels.Sum(level => level.Yaml["models"].Items.Count) is > 0 and var models)
            notes.Note($"The file gives no outlines for its {models} models, such as furniture, so they are no obstacles.");

        var lanes = FleetSite.Merge(drawnLanes);
        var laneWidthM = 2 * (RobotSizes.Of(settings).LargestM + settings.MarginM);
        var floor = new RmfFloor(shafts, laneWidthM, notes).Build(levels, lanes);
        return new FleetSite(Format)
        {
            Levels = notes.Levels,
            Floor = floor,
            Lanes = lanes,
            Places = places,
            Doors = doors,
            Lifts = lifts,
            Blocks = blocks.Among(lanes),
            Findings = notes.ToList(),
        };

        RmfLift ShaftOf(string id, YamlValue lift)
        {
            var name = lift["reference_floor_name"].Text is { Length: > 0 } own ? own : frames.ReferenceLevel;
            var reference = levels.Find(level => level.Level.Id == name);
            return new RmfLift(id, lift, reference ?? throw lift["reference_floor_name"].Error("a lift's reference floor is no level"));
        }
    }

    /// <summary>The levels are read once in their own coordinates, to know how far apart they must lie.</summary>
    private List<RmfLevel> LayOut(IReadOnlyList<(string Key, YamlValue Value)> drawn, List<Func<Vec2, Vec2>> toMetres)
    {
        var own = drawn.Select(level => new Level(level.Key, level.Value["elevation"].Number("an elevation", usual: 0))).ToList();
        notes.Levels = Levels.Around(own, own.Select(Read).SelectMany(level => level.PointsM));
        return [.. notes.Levels.Select(Read)];

        RmfLevel Read(Level level, int index) => new(level, drawn[index].Value, toMetres[index]);
    }

    private void AddLanes(RmfLevel level, RmfGraphs graphs)
    {
        foreach (var edge in graphs.LanesOn(level))
        {
            var speedMPerS = edge["speed_limit"].Number("a lane's speed_limit", usual: 0);
            var id = $"{level.Level.Id}-lane-{edge.Index}";
            var lane = new Lane(id, level.PointsM[edge.From], level.PointsM[edge.To], OneWay: !edge["bidirectional"].IsTrue)
            {
                Rules = new LaneRules { SpeedLimitMPerS = speedMPerS > 0 ? speedMPerS : null, RobotTypes = graphs.TypesOn(edge.Graph) },
            };
            drawnLanes.Add(lane);
            if (edge["mutex"].Text is { Length: > 0 } mutex)
                blocks.Add(mutex, lane);
            NoteParameters(edge.Parameters, id, lane.MiddleM);
        }
    }

    private void AddPlaces(RmfLevel level, RmfGraphs graphs)
    {
        var used = graphs.VerticesOn(level).ToList();
        foreach (var vertex in used)
        {
            var pointM = level.PointsM[vertex];
            var parameters = level.ParametersOf(vertex);
            var role = RoleOf(parameters);
            var name = level.NameOf(vertex) ?? $"{level.Level.Id}-vertex-{vertex}";
            if (name.Length > FleetSite.LongestName)
                throw level.Vertices[vertex].Error($"a vertex's name has more than {FleetSite.LongestName} characters");

            if (role is not null || level.NameOf(vertex) is not null)
                places.Add(new SitePlace(placeNames.For(name, pointM), pointM, role ?? SitePlaceRole.Station));
            if (RmfLevel.ValueOf(parameters, "mutex").Text is { Length: > 0 } mutex)
                blocks.Add(mutex, pointM);
            NoteParameters(parameters, name, pointM);
        }

        foreach (var name in Enumerable.Range(0, level.Vertices.Count).Except(used).Select(level.NameOf).OfType<string>())
            notes.List("These named vertices are on none of the lanes that are read, and so are no places", name);
    }

    private void AddDoors(RmfLevel level)
    {
        foreach (var edge in level.EdgesOf("doors"))
        {
            var name = edge["name"].Text is { Length: > 0 } own ? own : $"{level.Level.Id}-door-{edge.Index}";
            var door = new Door(name, level.PointsM[edge.From], level.PointsM[edge.To]);
            if (door.WidthM > 0)
                doors.Add(door with { Id = doorNames.For(name, door.MiddleM) });
        }
    }

    private void NoteParameters(YamlValue parameters, string subject, Vec2 planeM)
    {
        foreach (var key in RmfLevel.KeysSetIn(parameters).Except(KnownParameters))
        {
            if (RulesByParameter.TryGetValue(key, out var rule))
                notes.NotKept(rule, subject, planeM);
            else
                notes.List("These parameters of vertices and lanes are not used", key);
        }
    }
}
