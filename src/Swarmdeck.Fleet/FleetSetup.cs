using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Roads;
using Swarmdeck.Fleet.Planning.Scheduling;

namespace Swarmdeck.Fleet;

/// <summary>An installation's spec, checked and made into a roadmap, places and robots.</summary>
internal sealed class FleetSetup
{
    /// <summary>Simulated on a layout whose settings give no number.</summary>
    private const int UsualRobots = 4;

    /// <summary>A small site gets fewer than the usual robots, so that they have room to pass; an assumption.</summary>
    private const int LeastNodesPerRobot = 8;

    private readonly Dictionary<string, Vec2> pointByName = [];
    private readonly Dictionary<Vec2, string> nameByPoint = [];
    private readonly List<(SitePlace Place, int Node)> places = [];

    /// <param name="usualRobots">How many to make where the settings do not say.</param>
    /// <param name="driver">By default, the ideal simulator.</param>
    public FleetSetup(FleetSite drawn, FleetSettings settings, int usualRobots, DriverSpec? driver = null)
    {
        // Scenarios make their settings in code, from options that users give.
        DeclaredLimits.Check(settings, Blame.Settings);
        SettingsRules.Check(settings);
        Settings = settings;
        var simulated = driver is null or { Type: DriverSpec.Simulator };
        IsRough = simulated && driver?.Profile == DriverSpec.Rough;
        Safety = Blame.On(Blame.Settings, () => new SafetyBudget(settings, isIdeal: simulated && !IsRough, Dispatch.PeriodS));
        Method = Scheduler.Method(settings.Method);

        Supervision = settings.Supervision with { Zones = [.. drawn.Zones, .. settings.Supervision.Zones] };
        Blame.On(Blame.Layout, () => SettingsRules.CheckZones(drawn.Zones));
        Blame.On(Blame.Settings, () => SettingsRules.CheckZones(Supervision.Zones));

        var site = drawn with { Places = [.. drawn.Places, .. settings.Places] };
        var lanes = Blame.On(Blame.Layout, () => new Roadmap(WithLanes(site, settings), settings.RobotRadiusM, settings.MarginM));
        var withOwnPlaces = Blame.On(Blame.Layout, () => drawn.Places.Aggregate(lanes, AddPlace));
        var withAllPlaces = Blame.On(Blame.Settings, () => settings.Places.Aggregate(withOwnPlaces, AddPlace));
        Map = drawn.Lanes.Count == 0 ? PassingLanes.AddTo(withAllPlaces) : withAllPlaces;
        NameJunctions(site);

        usualRobots = Math.Min(usualRobots, 1 + withAllPlaces.Points.Count / LeastNodesPerRobot);
        Robots = simulated ? Blame.On(Blame.Settings, () => SimulatedRobots(usualRobots)) : settings.Robots ?? [];
        Warnings = [.. Map.Site.Warnings, .. Safety.WarningsFor(simulated ? Robots : settings.Robots ?? [settings.Robot])];
    }

    public FleetSettings Settings { get; }

    /// <summary>With the layout's zones among its own.</summary>
    public FleetSupervisionSettings Supervision { get; }

    /// <summary>The scheduler's.</summary>
    public string Method { get; }

    public Roadmap Map { get; }

    public SafetyBudget Safety { get; }

    /// <summary>Whether the robots are those of the simulator's rough profile.</summary>
    public bool IsRough { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyList<FleetRobotSpec> Robots { get; }

    public static FleetSetup Of(InstallationSpec spec)
    {
        var settings = spec.ReadSettings<FleetSettings>(SettingsRules.Check);
        var preset = Blame.On(Blame.Preset, () => SitePresets.Named(spec.Preset ?? SitePresets.Default));
        if (spec.Layout is not { } layout)
            return new FleetSetup(preset.Site, settings, preset.Robots, spec.Driver);

        var site = Blame.On(Blame.Layout, () => ReadLayout(layout, settings));
        return new FleetSetup(site, settings, UsualRobots, spec.Driver);
    }

    /// <summary>Builds lanes where none are drawn, and drops drawn ones that would take a robot into a wall or a keep-out area.</summary>
    public static FleetSite WithLanes(FleetSite site, FleetSettings settings)
    {
        if (site is { Floor: null, Lanes.Count: 0 })
            throw new InputException("The site has neither lanes nor a floor to build them on.");
        if (site.Floor is not { } floor)
            return site;
        if (site.Lanes.Count == 0)
            return site with { Lanes = VoronoiLanes.Build(floor, settings.RobotRadiusM + settings.MarginM / 2) };

        var clear = site.Lanes.Where(lane => floor.Admits(new Segment(lane.FromM, lane.ToM), settings.RobotRadiusM)).ToList();
        if (clear.Count == 0)
            throw new InputException($"No lane is clear of the walls by the robots' radius of {settings.RobotRadiusM} m.");
        if (clear.Count == site.Lanes.Count)
            return site;

        var warning = $"{site.Lanes.Count - clear.Count} lanes pass too near a wall or a keep-out area, and are left out.";
        return site with { Lanes = clear, Warnings = [.. site.Warnings, warning] };
    }

    public IEnumerable<int> NodesOf(SitePlaceRole role) => places.Where(one => one.Place.Role == role).Select(one => one.Node);

    public Vec2 PlaceNamed(string name)
    {
        if (!pointByName.TryGetValue(name, out var point))
            throw Spelling.Unknown("place", name, pointByName.Keys);
        return point;
    }

    public string? NameAt(Vec2 point) => nameByPoint.GetValueOrDefault(Roadmap.Key(point));

    /// <summary>A simulated robot with a start that is free: its own, or a parking place, or the node furthest from the others.</summary>
    public FleetRobotSpec Placed(FleetRobotSpec robot, IEnumerable<Vec2> taken) => Placed(robot, StartsBeside(taken), isCounted: false);

    private static FleetSite ReadLayout(string layout, FleetSettings settings) =>
        SiteReader.TryRead(layout, name => settings.Files?.GetValueOrDefault(name), settings)
        ?? throw new InputException("The layout must be GeoJSON, LIF, a ROS map's YAML or a Moving AI map.");

    private Roadmap AddPlace(Roadmap map, SitePlace place)
    {
        Require.Text(place.Id, FleetSite.LongestName, "A place's id");
        if (!pointByName.TryAdd(place.Id, place.PositionM))
            throw new InputException($"Two places are named {Notes.Quote(place.Id)}.");
        if (Spurs.Exactly(map, place.PositionM) is not { } joined)
        {
            throw new InputException(
                $"No robot can reach the place {Notes.Quote(place.Id)} at {place.PositionM} in a straight line from a lane.");
        }

        places.Add((place, joined.Node));
        return joined.Map;
    }

    /// <summary>A name means its place before its junction; a point goes by its junction's name, which is the one vehicles know.</summary>
    private void NameJunctions(FleetSite site)
    {
        foreach (var junction in site.Junctions)
            pointByName.TryAdd(junction.Id, junction.PositionM);
        foreach (var place in site.Junctions.Concat(site.Places))
            nameByPoint.TryAdd(Roadmap.Key(place.PositionM), place.Id);
    }

    private List<FleetRobotSpec> SimulatedRobots(int usualRobots)
    {
        var count = Settings.RobotCount ?? usualRobots;
        var robots = (Settings.Robots ?? Enumerable.Range(1, count).Select(Numbered)).ToList();
        var starts = StartsBeside(robots.Select(robot => robot.StartM).OfType<Vec2>());
        return robots.ConvertAll(robot => Placed(robot, starts, isCounted: true));

        FleetRobotSpec Numbered(int number) => Settings.Robot with { Id = $"r{number}", StartM = null };
    }

    private StartingPlaces StartsBeside(IEnumerable<Vec2> taken)
    {
        var starts = new StartingPlaces(Map, [.. NodesOf(SitePlaceRole.Parking)]);
        foreach (var point in taken)
            starts.Take(point);
        return starts;
    }

    /// <param name="isCounted">Whether its own start, if it has one, is among those taken.</param>
    private FleetRobotSpec Placed(FleetRobotSpec robot, StartingPlaces starts, bool isCounted)
    {
        if (robot.StartM is { } start)
        {
            if (starts.HasRoomAt(start, ownPlaces: isCounted ? 1 : 0) && Spurs.Exactly(Map, start) is not null)
                return robot;
            throw new InputException(
                $"Robot {robot.Id} cannot start at {start}: that is off the site, or too near a wall or another robot.");
        }

        var free = starts.FindFree() ?? throw new InputException($"The site has no room for robot {robot.Id}.");
        starts.Take(free);
        return robot with { StartM = free };
    }
}
