using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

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
    private readonly SiteNotes notes;
    private readonly DriverSpec? driver;
    private List<(SitePlace Place, int Node)> places = [];
    private MainPart main;
    private InputException? excused;

    /// <param name="usualRobots">How many to make where the settings do not say.</param>
    /// <param name="driver">By default, the ideal simulator.</param>
    public FleetSetup(FleetSite drawn, FleetSettings settings, int usualRobots, DriverSpec? driver = null)
        : this(drawn, settings, usualRobots, driver, unedited: null)
    {
    }

    private FleetSetup(FleetSite drawn, FleetSettings settings, int usualRobots, DriverSpec? driver, FleetSetup? unedited)
    {
        this.driver = driver;
        Unedited = unedited ?? this;

        // Scenarios make their settings in code, from options that users give.
        DeclaredLimits.Check(settings, Blame.Settings);
        SettingsRules.Check(settings);
        Settings = settings;
        Drawn = drawn;
        notes = new SiteNotes { Levels = drawn.Levels };
        var simulated = driver is null or { Type: DriverSpec.Simulator };
        IsRough = simulated && driver?.Profile == DriverSpec.Rough;
        Safety = Blame.On(Blame.Settings, () => new SafetyBudget(settings, isIdeal: simulated && !IsRough, Dispatch.PeriodS));
        Method = Scheduler.Method(settings.Method);

        var ownZones = Blame.On(Blame.Settings, () => settings.Supervision.Zones.Select(drawn.Levels.ToPlane).ToList());
        var ownPlaces = Blame.On(Blame.Settings, () => settings.Places.Select(drawn.Levels.ToPlane).ToList());
        Blame.On(Blame.Settings, () => RobotSizes.Of(settings));
        Supervision = settings.Supervision with { Zones = [.. drawn.Zones, .. ownZones] };
        Blame.On(Blame.Layout, () => SettingsRules.CheckZones(drawn.Zones));
        Blame.On(Blame.Settings, () => SettingsRules.CheckZones(Supervision.Zones));

        var site = drawn with { Places = [.. drawn.Places, .. ownPlaces] };
        var lanes = Blame.On(Blame.Layout, () => new Roadmap(WithLanes(site, settings), settings));

        // A block that is over its limit must be refused here, and not when the loop first plans.
        Blame.On(Blame.Layout, () => lanes.SingleAreas);
        var withOwnPlaces = Blame.On(Blame.Layout, () => drawn.Places.Aggregate(lanes, AddPlace));
        var withAllPlaces = Blame.On(Blame.Settings, () => ownPlaces.Aggregate(withOwnPlaces, AddPlaceOfSettings));
        Map = PassingLanes.AddTo(withAllPlaces);
        NameJunctions(site);
        main = MainPart.Of(Map, places.Select(one => one.Node));

        usualRobots = Math.Min(usualRobots, 1 + withAllPlaces.Points.Count / LeastNodesPerRobot);
        Robots = unedited?.Robots ?? Blame.On(Blame.Settings, () => simulated ? SimulatedRobots(usualRobots) : settings.Robots ?? []);
        var checks = SiteCheck.Of(drawn, Map, main, places, settings.Robots ?? [settings.Robot]);
        Findings = [.. Map.Site.Findings, .. checks, .. notes.ToList()];
        var aboutSafety = Safety.WarningsFor(simulated ? Robots : settings.Robots ?? [settings.Robot]);
        Warnings = [.. Findings.Select(finding => finding.Message), .. aboutSafety];
    }

    public FleetSettings Settings { get; }

    /// <summary>The one that the spec alone makes.</summary>
    public FleetSetup Unedited { get; }

    /// <summary>The site as its file has it: with no lanes built or dropped, and without the settings' places.</summary>
    public FleetSite Drawn { get; }

    /// <summary>With the layout's zones among its own.</summary>
    public FleetSupervisionSettings Supervision { get; }

    /// <summary>The scheduler's.</summary>
    public string Method { get; }

    public Roadmap Map { get; private set; }

    public SafetyBudget Safety { get; }

    /// <summary>Whether the robots are those of the simulator's rough profile.</summary>
    public bool IsRough { get; }

    /// <summary>What the site's reader and its check had to say.</summary>
    public IReadOnlyList<SiteFinding> Findings { get; }

    /// <summary>The findings in words, and what the safety budget had to say.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyList<FleetRobotSpec> Robots { get; }

    /// <summary>Whether settings that suited the site as earlier releases read it may not suit it now. They must still be taken.</summary>
    private bool MayHaveShrunk => Drawn.Floor is not null && Drawn.NewlyRead.Count > 0;

    public static FleetSetup Of(InstallationSpec spec)
    {
        var settings = spec.ReadSettings<FleetSettings>(SettingsRules.Check);
        var preset = Blame.On(Blame.Preset, () => SitePresets.Named(spec.Preset ?? SitePresets.Default));
        if (spec.Layout is not { } layout)
            return new FleetSetup(preset.Site, settings, preset.Robots, spec.Driver);

        var site = Blame.On(Blame.Layout, () => ReadLayout(layout, settings));
        try
        {
            return new FleetSetup(site, settings, UsualRobots, spec.Driver);
        }
        catch (InputException error) when (error.Key == Blame.Layout && site.ReadAsFormerly is not null)
        {
            // The site may be a stored one, which must still start.
            return new FleetSetup(RosMap.FallBack(site.ReadAsFormerly(), error), settings, UsualRobots, spec.Driver);
        }
    }

    /// <summary>The site with the lanes that the settings' robots can drive.</summary>
    public static FleetSite WithLanes(FleetSite site, FleetSettings settings) =>
        SiteLanes.For(site, RobotSizes.Of(settings), settings.MarginM);

    /// <summary>The same robots on an edited site.</summary>
    public FleetSetup With(FleetSite edited, FleetSettings settings) => new(edited, settings, usualRobots: 0, driver, Unedited);

    /// <inheritdoc cref="Roadmap.NumberedAs"/>
    public FleetSetup NumberedAs(Roadmap inUse)
    {
        var (map, numbers) = Map.NumberedAs(inUse);
        var copy = (FleetSetup)MemberwiseClone();
        copy.Map = map;
        copy.places = places.ConvertAll(one => one with { Node = numbers[one.Node] });
        copy.main = MainPart.Of(map, copy.places.Select(one => one.Node));
        return copy;
    }

    /// <summary>What was let pass because the spec might be a stored one.</summary>
    public InputException? Excused => Blame.Put(Blame.Layout, Drawn.Excused) ?? Blame.Put(Blame.Settings, excused);

    public IEnumerable<int> NodesOf(SitePlaceRole role) => places.Where(one => one.Place.Role == role).Select(one => one.Node);

    /// <summary>Whether <see cref="PlaceNamed"/> knows the name.</summary>
    public bool HasPlace(string name) =>
        pointByName.ContainsKey(name) || pointByName.Keys.Count(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) == 1;

    public Vec2 PlaceNamed(string name) =>
        pointByName[pointByName.ContainsKey(name) ? name : Spelling.InAnyCase("place", name, pointByName.Keys)];

    /// <summary>The point of the plane that a request means by a place, or by a point and its level.</summary>
    public Vec2 PointOf(string? place, Vec2? ownM, string? level)
    {
        var levels = Map.Site.Levels;
        var planeM = ownM is { } point ? levels.ToPlane(point, level) : PlaceNamed(place!);
        if (level is not null && levels.Named(level) != levels.At(planeM))
            throw new InputException($"The place {Notes.Quote(place)} is not on the level {Notes.Quote(level)}.");
        return planeM;
    }

    /// <summary>What the file says of the station at a point. Of several there, as on a rack, the named one comes first.</summary>
    public Station? StationAt(Vec2 point, string? name) => Map.Site.Stations.Values
        .Where(station => pointByName.TryGetValue(station.Id, out var atM) && Roadmap.Key(atM) == Roadmap.Key(point))
        .MaxBy(station => (station.Id == name, station.Id.Equals(name, StringComparison.OrdinalIgnoreCase)));

    /// <summary>Why no lane leads to a point, as a sentence: what the check found nearest to it, if it is on free floor.</summary>
    public string WhyUnreachable(Vec2 point)
    {
        var levels = Map.Site.Levels;
        if (Map.Site.Floor is null || !Map.Admits(new Segment(point, point)))
            return "it is off the site, or in or too near an obstacle.";

        var nearest = Findings
            .Where(finding => finding is { AtM: not null, Code: SiteFindingCode.NarrowDoor or SiteFindingCode.Disconnected })
            .Where(finding => finding.Level == levels.At(point)?.Id)
            .MinBy(finding => finding.AtM!.Value.DistanceTo(levels.ToOwn(point)));
        return $"no lane leads to that part of the floor. {nearest?.Message}".TrimEnd();
    }

    public string? NameAt(Vec2 point) => nameByPoint.GetValueOrDefault(Roadmap.Key(point));

    /// <summary>A simulated robot with a start that is free: its own, or a parking place, or the node furthest from the others.</summary>
    public FleetRobotSpec Placed(FleetRobotSpec robot, IEnumerable<Vec2> taken) =>
        Placed(InPlane(robot), StartsBeside(taken), isCounted: false);

    private static FleetSite ReadLayout(string layout, FleetSettings settings) =>
        SiteReader.TryRead(layout, files: _ => null, settings)
        ?? throw new InputException($"The layout must be {SiteReader.Sorts}.");

    /// <summary>A place that no lane leads to keeps its name, and the check reports it.</summary>
    private Roadmap AddPlace(Roadmap map, SitePlace place)
    {
        Require.Text(place.Id, FleetSite.LongestName, "A place's id");
        if (!pointByName.TryAdd(place.Id, place.PositionM))
            throw new InputException($"Two places are named {Notes.Quote(place.Id)}.");
        if (Spurs.Exactly(map, place.PositionM) is not { } joined)
            return map;

        places.Add((place, joined.Node));
        return joined.Map;
    }

    /// <summary>One that is not on the site at all is a slip in the settings, unless it was on it as the site was formerly read.</summary>
    private Roadmap AddPlaceOfSettings(Roadmap map, SitePlace place)
    {
        var joinedBefore = places.Count;
        map = AddPlace(map, place);
        if (places.Count > joinedBefore || map.Site.Floor?.Holds(place.PositionM) == true)
            return map;

        var where = map.Site.Levels.Describe(place.PositionM);
        var error = new InputException($"No robot can reach the place {Notes.Quote(place.Id)} at {where} in a straight line from a lane.");
        excused ??= error;
        return MayHaveShrunk ? map : throw error;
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
        var robots = (Settings.Robots ?? Enumerable.Range(1, count).Select(Numbered)).Select(InPlane).ToList();
        var starts = StartsBeside(robots.Select(robot => robot.StartM).OfType<Vec2>());
        if (MayHaveShrunk)
            return [.. robots.Select(robot => PlacedSomewhere(robot, starts)).OfType<FleetRobotSpec>()];
        return robots.ConvertAll(robot => Placed(robot, starts, isCounted: true));

        FleetRobotSpec Numbered(int number) => Settings.Robot with { Id = $"r{number}", StartM = null, StartLevel = null };
    }

    /// <summary>At its own start if that will do, and otherwise at any. Null if there is no room for it.</summary>
    private FleetRobotSpec? PlacedSomewhere(FleetRobotSpec robot, StartingPlaces starts)
    {
        try
        {
            return Placed(robot, starts, isCounted: true);
        }
        catch (InputException error)
        {
            excused ??= error;
            var outcome = robot.StartM is null ? "It is left out." : "It starts elsewhere.";
            notes.Add(SiteFindingCode.ReadDifferently, $"{error.Message} {outcome}", subject: robot.Id);
            return robot.StartM is null ? null : PlacedSomewhere(robot with { StartM = null }, starts);
        }
    }

    private FleetRobotSpec InPlane(FleetRobotSpec robot) => robot switch
    {
        { StartM: { } start } => robot with { StartM = Map.Site.Levels.ToPlane(start, robot.StartLevel), StartLevel = null },
        { StartLevel: { } level } => robot with { StartLevel = Map.Site.Levels.Named(level).Id },
        _ => robot,
    };

    private StartingPlaces StartsBeside(IEnumerable<Vec2> taken)
    {
        var starts = new StartingPlaces(Map, [.. NodesOf(SitePlaceRole.Parking)], main.IsReachedFrom);
        foreach (var point in taken)
            starts.Take(point);
        return starts;
    }

    /// <param name="isCounted">Whether its own start, if it has one, is among those taken.</param>
    private FleetRobotSpec Placed(FleetRobotSpec robot, StartingPlaces starts, bool isCounted)
    {
        if (robot.StartM is { } start)
        {
            if (starts.HasRoomAt(start, ownPlaces: isCounted ? 1 : 0) && Spurs.UnderRobot(Map, robot, start) is not null)
                return robot;
            throw new InputException(
                $"Robot {robot.Id} cannot start at {Map.Site.Levels.Describe(start)}: "
                + "that is off the site or its lanes, or too near a wall or another robot.");
        }

        var free = starts.FindFree(robot) ?? throw new InputException($"The site has no room for robot {robot.Id}.");
        starts.Take(free);
        return robot with { StartM = free, StartLevel = null };
    }
}
