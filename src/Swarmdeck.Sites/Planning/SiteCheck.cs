using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>Finds what would keep robots from their work on a roadmap, before any is given.</summary>
public sealed class SiteCheck
{
    /// <summary>Each sort of robot costs a search of the whole roadmap. No real fleet has this many.</summary>
    private const int MostSorts = 32;

    private readonly Roadmap map;
    private readonly MainPart main;
    private readonly IReadOnlyList<(SitePlace Place, int Node)> places;
    private readonly SiteNotes notes;

    private SiteCheck(Roadmap map, MainPart main, IReadOnlyList<(SitePlace Place, int Node)> places)
    {
        this.map = map;
        this.main = main;
        this.places = places;
        notes = new SiteNotes { Levels = map.Site.Levels };
    }

    /// <param name="drawn">The site before any lane was dropped.</param>
    /// <param name="places">Those that are on the roadmap. The site's others are not.</param>
    /// <param name="robots">Those that are listed, or the pattern for all.</param>
    public static List<SiteFinding> Of(
        FleetSite drawn, Roadmap map, MainPart main, IReadOnlyList<(SitePlace Place, int Node)> places,
        IReadOnlyList<FleetRobotSpec> robots)
    {
        var check = new SiteCheck(map, main, places);
        check.FindNarrowDoors(drawn, 2 * map.Sizes.LargestM);
        check.FindSeparateParts();
        check.FindCutOffPlaces();
        check.FindPlacesShutTo(robots);
        check.FindLackOfChargers();
        return check.notes.ToList();
    }

    private string Describe(Vec2 planeM) => map.Site.Levels.Describe(planeM);

    /// <summary>A door that no drawn lane passes is not meant for robots.</summary>
    private void FindNarrowDoors(FleetSite drawn, double neededM)
    {
        var doors = drawn.Doors.Select(door => (door, $"The door {Notes.Quote(door.Id)}", door.Id));
        var liftDoors = drawn.Lifts.SelectMany(lift =>
            lift.Stops.SelectMany(stop => stop.Doors).Select(door => (door, $"The door of the lift {Notes.Quote(lift.Id)}", lift.Id)));
        foreach (var (door, name, id) in doors.Concat(liftDoors))
        {
            Checkpoint.Pass();
            if (door.WidthM < neededM && (drawn.Lanes.Count == 0 || drawn.Lanes.Any(lane => Crosses(lane, door))))
                Add(name, id, door.MiddleM, door.WidthM);
        }
        foreach (var lift in drawn.Lifts)
        {
            if (new[] { lift.WidthM, lift.DepthM }.Min() is { } sizeM && sizeM < neededM)
                Add($"The cabin of the lift {Notes.Quote(lift.Id)}", lift.Id, lift.Stops[0].CabinM, sizeM);
        }

        void Add(string name, string id, Vec2 atM, double widthM)
        {
            var message = $"{name} at {Describe(atM)} is {widthM:0.##} m wide, too narrow for robots that are {neededM:0.##} m across.";
            notes.Add(SiteFindingCode.NarrowDoor, message, atM, id);
        }

        static bool Crosses(Lane lane, Door door) => new Segment(lane.FromM, lane.ToM).DistanceTo(new Segment(door.FromM, door.ToM)) == 0;
    }

    private void FindSeparateParts()
    {
        var parts = new DisjointSets<int>();
        foreach (var (from, to) in MainPart.StepsOf(map))
            parts.Join(from, to);

        var lanes = map.Links.Where(link => link is { Lane: not null, IsPassing: false });
        foreach (var part in lanes.GroupBy(link => parts.Find(link.From)).Where(part => !part.Any(link => main.Reaches(link.To))))
        {
            var first = part.First().Lane!;
            var lengthM = part.Sum(link => map.DistanceM(link.From, link.To));
            var message =
                $"{lengthM:0.#} m of lanes, with {Notes.Quote(first.Id)} at {Describe(first.MiddleM)}, are not joined to the rest.";
            notes.Add(SiteFindingCode.Disconnected, message, first.MiddleM, first.Id);
        }
    }

    private void FindCutOffPlaces()
    {
        var nodeOf = places.ToDictionary(one => one.Place.Id, one => one.Node);
        foreach (var (id, atM, _) in map.Site.Places)
        {
            var place = $"the place {Notes.Quote(id)} at {Describe(atM)}";
            if (!nodeOf.TryGetValue(id, out var node))
                notes.Add(SiteFindingCode.Unreachable, $"No robot can reach {place} in a straight line from a lane.", atM, id);
            else if (!main.Reaches(node))
                notes.Add(SiteFindingCode.Unreachable, $"No way leads to {place} from the main part of the site.", atM, id);
            else if (!main.IsReachedFrom(node))
                notes.Add(SiteFindingCode.NoWayOut, $"No way leads back from {place} to the main part of the site.", atM, id);
        }
    }

    /// <summary>Where robots differ in size or type, each sort has a main part of its own.</summary>
    private void FindPlacesShutTo(IReadOnlyList<FleetRobotSpec> robots)
    {
        var hasTypes = robots.Any(robot => robot.RobotType is not null) && map.Site.Lanes.Any(lane => lane.Rules.RobotTypes is not null);
        var hasNarrows = map.Passages.Fixtures.Count > 0;
        if (robots.Count == 0 || !(hasTypes || hasNarrows || map.Sizes.AreMixed))
            return;

        var open = places.Where(one => main.Holds(one.Node)).ToList();
        var shutToAll = open.Select(one => one.Place).ToHashSet();
        var sorts = robots.DistinctBy(robot => (map.Sizes.RadiusOf(robot), robot.RobotType)).Take(MostSorts).ToList();
        foreach (var robot in sorts)
        {
            var own = new MainPart(map.NetworkOf(robot).Graph.Next, open.Select(one => one.Node));
            var shut = open.Where(one => !own.Holds(one.Node)).Select(one => one.Place).ToList();
            shutToAll.IntersectWith(shut);
            if (sorts.Count > 1)
                shut.ForEach(place => notes.List($"Robots like {robot.Id} do not fit, or may not use, the ways to these places", place.Id));
        }

        foreach (var (id, atM, _) in shutToAll)
        {
            var message = $"No robot fits, and may use, the ways to the place {Notes.Quote(id)} at {Describe(atM)} and back.";
            notes.Add(SiteFindingCode.Unreachable, message, atM, id);
        }
    }

    private void FindLackOfChargers()
    {
        if (places.Any(one => one.Place.Role == SitePlaceRole.Charger && main.Holds(one.Node)))
            return;

        var lack = map.Site.Places.Any(place => place.Role == SitePlaceRole.Charger) ? "that robots can reach and leave" : "";
        var message = $"The site has no charger {lack}".TrimEnd() + ", so robots stop when their batteries run down.";
        notes.Add(SiteFindingCode.NoCharger, message);
    }
}
