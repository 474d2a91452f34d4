using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Roads;
using Swarmdeck.Fleet.Planning.Scheduling;

namespace Swarmdeck.Fleet;

/// <summary>An installation's spec, checked and made into a roadmap, places and robots.</summary>
internal sealed class FleetSetup
{
    private const int UsualRobots = 4;

    private readonly Dictionary<string, Vec2> named = [];
    private readonly Dictionary<Vec2, string> names = [];

    /// <param name="usualRobots">How many to make where the settings do not say.</param>
    public FleetSetup(FleetSite drawn, FleetSettings settings, int usualRobots, bool simulated = true)
    {
        Settings = settings.Checked();
        Method = Scheduler.Method(settings.Method);
        Supervision = settings.Supervision.CheckedFor(drawn);
        var site = WithLanes(drawn with { Places = [.. drawn.Places, .. settings.Places] }, settings);
        var map = new Roadmap(site, settings.RobotRadiusM, settings.MarginM);
        var places = new List<(SitePlace, int)>();
        foreach (var place in site.Places)
        {
            if (!named.TryAdd(Require.Text(place.Id, 100, "A place's id"), place.PositionM))
                throw new InputException($"Two places are named {Notes.Quote(place.Id)}.");
            (map, var node) = Spurs.Exactly(map, place.PositionM)
                ?? throw new InputException(
                    $"No robot can reach the place {Notes.Quote(place.Id)} at {place.PositionM} in a straight line from a lane.");
            places.Add((place, node));
        }

        foreach (var junction in site.Junctions)
            named.TryAdd(junction.Id, junction.PositionM);
        foreach (var place in site.Junctions.Concat(site.Places))
            names.TryAdd(Roadmap.Key(place.PositionM), place.Id);
        Map = map;
        Places = places;
        var robots = new List<RobotSpec>();
        var counted = Enumerable.Range(1, simulated ? settings.RobotCount ?? Math.Min(usualRobots, 1 + map.Points.Count / 8) : 0)
            .Select(number => settings.Robot with { Id = $"r{number}", StartM = null });
        var given = (settings.Robots ?? counted).ToList();
        foreach (var robot in given)
        {
            robots.Add(simulated ? Placed(robot,
                [.. robots.Concat(given.Skip(robots.Count + 1)).Select(other => other.StartM).OfType<Vec2>()]) : robot);
        }

        Robots = robots;
    }

    public FleetSettings Settings { get; }

    public SupervisionSettings Supervision { get; }

    public string Method { get; }

    public Roadmap Map { get; }

    public IReadOnlyList<(SitePlace Place, int Node)> Places { get; }

    public IReadOnlyList<RobotSpec> Robots { get; }

    public static FleetSetup Of(InstallationSpec spec)
    {
        var settings = (spec.Settings is { } given ? StrictJson.Read<FleetSettings>(given, "settings") : new()).Checked();
        var (site, robots) = SitePresets.Named(spec.Preset ?? SitePresets.Names[0]);
        if (spec.Layout is { } layout)
        {
            site = SiteReader.TryRead(layout, name => settings.Files?.GetValueOrDefault(name), settings)
                ?? throw new InputException("The layout must be GeoJSON, LIF, a ROS map's YAML or a Moving AI map.");
            robots = UsualRobots;
        }

        return new FleetSetup(site, settings, robots, spec.Driver.Type == DriverSpec.Simulator);
    }

    /// <summary>Builds lanes where none are drawn, and drops drawn ones that would take a robot into a wall or a keep-out area.</summary>
    public static FleetSite WithLanes(FleetSite site, FleetSettings settings)
    {
        if (site.Floor is not { } floor)
            return site.Lanes.Count > 0 ? site : throw new InputException("The site has neither lanes nor a floor to build them on.");
        if (site.Lanes.Count == 0)
            return site with { Lanes = VoronoiLanes.Build(floor, settings.RobotRadiusM + settings.MarginM / 2) };

        var clear = site.Lanes.Where(lane => floor.Admits(new Segment(lane.FromM, lane.ToM), settings.RobotRadiusM)).ToList();
        return clear.Count == 0
            ? throw new InputException($"No lane is clear of the walls by the robots' radius of {settings.RobotRadiusM} m.")
            : clear.Count == site.Lanes.Count ? site
            : site with { Lanes = clear, Warnings = [.. site.Warnings, $"{site.Lanes.Count - clear.Count} lanes pass too near a wall or a keep-out area, and are left out."] };
    }

    public IEnumerable<int> NodesOf(SitePlaceRole role) => Places.Where(one => one.Place.Role == role).Select(one => one.Node);

    public Vec2 PlaceNamed(string name) => named.TryGetValue(name, out var point)
        ? point
        : throw Spelling.Unknown("place", name, named.Keys);

    public string? NameAt(Vec2 point) => names.GetValueOrDefault(Roadmap.Key(point));

    /// <summary>A simulated robot with a start that is free: its own, or a parking place, or the node furthest from the others.</summary>
    public RobotSpec Placed(RobotSpec robot, IReadOnlyList<Vec2> taken)
    {
        if (robot.StartM is { } start)
        {
            return taken.All(other => other.DistanceTo(start) >= Map.SeparationM) && Spurs.Exactly(Map, start) is not null
                ? robot
                : throw new InputException(
                    $"Robot {robot.Id} cannot start at {start}: that is off the site, or too near a wall or another robot.");
        }

        var nodes = NodesOf(SitePlaceRole.Parking).Concat(Enumerable.Range(0, Map.Points.Count).OrderByDescending(RoomAt));
        foreach (var node in nodes.Where(node => RoomAt(node) >= 2 * Map.SeparationM))
            return robot with { StartM = Map.Points[node] };
        throw new InputException($"The site has no room for robot {robot.Id}.");

        double RoomAt(int node) => taken.Select(other => other.DistanceTo(Map.Points[node])).DefaultIfEmpty(double.MaxValue).Min();
    }
}
