using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Editing;

/// <summary>Checks an edit and makes it on a site. What a file said of a lane, and an edit cannot say, stays with that lane.</summary>
/// <param name="radiusM">Of the smallest robot.</param>
internal sealed class Redrawing(FleetSite site, double radiusM)
{
    /// <summary>Ends that are closer than this are taken to meet.</summary>
    private const double ShortestLineM = 0.01;

    private readonly Dictionary<string, Lane> lanesById = site.Lanes.ToDictionary(lane => lane.Id);

    /// <summary>"2 lanes, 1 door".</summary>
    public static string Summarise(SiteEdit edit)
    {
        (int Count, string Noun)[] parts =
        [
            (edit.Lanes.Count + edit.Remove.Lanes.Count, "lane"),
            (edit.Places.Count + edit.Remove.Places.Count, "place"),
            (edit.Doors.Count + edit.Remove.Doors.Count, "door"),
            (edit.Zones.Count + edit.Remove.Zones.Count, "zone"),
        ];
        var words = parts.Where(part => part.Count > 0).Select(part => Words.Count(part.Count, part.Noun)).ToList();
        return words.Count > 0 ? string.Join(", ", words) : throw new InputException("The edit changes nothing.");
    }

    public FleetSite Apply(SiteEdit edit)
    {
        var lanes = Changed("lane", site.Lanes, lane => lane.Id, [.. edit.Lanes.Select(LaneOf)], edit.Remove.Lanes);
        if (lanes.Count == 0)
            throw new InputException("The edit would leave the site without a lane.");
        RefuseDoubles(lanes, edit);

        var follow = EndsMovedTo(lanes);
        lanes = Joined(WithoutStaleCurves(lanes));
        return site with
        {
            Lanes = lanes,
            Places = Changed("place", site.Places, place => place.Id, [.. edit.Places.Select(PlaceOf)], edit.Remove.Places),
            Doors = Changed("door", site.Doors, door => door.Id, [.. edit.Doors.Select(DoorOf)], edit.Remove.Doors),
            Zones = Changed("zone", site.Zones, zone => zone.Id, [.. edit.Zones.Select(ZoneOf)], edit.Remove.Zones),
            Junctions = [.. site.Junctions.Select(junction => junction with { PositionM = follow(junction.PositionM) })],
            Blocks = [.. site.Blocks.Select(block => BlockAmong(block, lanes, follow))],
        };
    }

    private static List<T> Changed<T>(
        string noun, IReadOnlyList<T> present, Func<T, string> idOf, List<T> put, IReadOnlyList<string> removed)
    {
        var known = present.Select(idOf).ToHashSet();
        if (removed.FirstOrDefault(id => !known.Contains(id)) is { } unknown)
            throw Spelling.Unknown(noun, unknown, known);
        if (put.Select(idOf).Concat(removed).CountBy(id => id).FirstOrDefault(id => id.Value > 1).Key is { } repeated)
            throw new InputException($"The edit names the {noun} {Notes.Quote(repeated)} twice.");

        var replacements = put.ToDictionary(idOf);
        var kept = present.ExceptBy(removed, idOf).Select(item => replacements.GetValueOrDefault(idOf(item), item));
        return [.. kept, .. put.Where(item => !known.Contains(idOf(item)))];
    }

    /// <summary>Two lanes between the same ends would be read as one, and the other's id and direction lost without a word.</summary>
    private static void RefuseDoubles(List<Lane> lanes, SiteEdit edit)
    {
        var byEnds = lanes.ToLookup(lane => EndsOf(lane).ToHashSet(), HashSet<Vec2>.CreateSetComparer());
        var edited = edit.Lanes.Select(lane => lane.Id).ToHashSet();
        var doubles = byEnds.FirstOrDefault(same => same.Count() > 1 && same.Any(lane => edited.Contains(lane.Id)));
        if (doubles?.ToList() is [var one, var other, ..])
            throw new InputException($"The lanes {Notes.Quote(one.Id)} and {Notes.Quote(other.Id)} have the same two ends. Keep one.");
    }

    private static Vec2[] EndsOf(Lane lane) => [Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM)];

    private static Block BlockAmong(Block block, List<Lane> lanes, Func<Vec2, Vec2> follow) =>
        new(block.Id, [.. block.LaneIds.Where(id => lanes.Exists(lane => lane.IsNamed(id)))], [.. block.PointsM.Select(follow)]);

    private static LaneRules Straightened(LaneRules rules) => rules.Orders is { } orders
        ? rules with { Orders = orders with { Terms = [.. orders.Terms.Select(terms => terms with { Trajectory = null })] } }
        : rules;

    private bool IsNewOrMoved(Lane lane) =>
        !lanesById.TryGetValue(lane.Id, out var before) || !EndsOf(before).ToHashSet().SetEquals(EndsOf(lane));

    /// <summary>A vehicle must not be sent the file's trajectory for a curve of which a piece has been moved.</summary>
    private List<Lane> WithoutStaleCurves(List<Lane> lanes)
    {
        var bent = lanes.Where(IsNewOrMoved).Select(lane => lane.PieceOf ?? lane.Id).ToHashSet();
        return lanes.ConvertAll(lane => bent.Contains(lane.PieceOf ?? lane.Id)
            ? lane with { Rules = Straightened(lane.Rules), BackRules = lane.BackRules is { } back ? Straightened(back) : null }
            : lane);
    }

    /// <summary>A new end that lies on a lane is joined to it, as is a loose end that a new lane passes. Other ends stay apart.</summary>
    private List<Lane> Joined(List<Lane> lanes)
    {
        var newEndsM = lanes.SelectMany(EndsOf).Except(site.Lanes.SelectMany(EndsOf)).ToHashSet();
        var joints = LaneJoints.Find(lanes, newEndsM).FindAll(joint => newEndsM.Contains(joint.EndM) || IsNewOrMoved(joint.Onto));
        return joints.Count == 0 ? lanes : LaneJoints.Make(lanes, joints);
    }

    /// <summary>Where a junction is now, if every lane that ended there has been moved.</summary>
    private Func<Vec2, Vec2> EndsMovedTo(List<Lane> lanes)
    {
        var endsM = lanes.SelectMany(EndsOf).ToHashSet();
        var moved = new Dictionary<Vec2, Vec2>();
        foreach (var lane in lanes.Where(lane => lanesById.ContainsKey(lane.Id)))
        {
            var before = EndsOf(lanesById[lane.Id]);
            var goneM = before.Except(EndsOf(lane));
            var comeM = new[] { lane.FromM, lane.ToM }.Where(endM => !before.Contains(Roadmap.Key(endM)));
            foreach (var (fromM, toM) in goneM.Zip(comeM).Where(move => !endsM.Contains(move.First)))
                moved.TryAdd(fromM, toM);
        }
        return pointM => moved.GetValueOrDefault(Roadmap.Key(pointM), pointM);
    }

    private Lane LaneOf(SiteLane given)
    {
        var (fromM, toM) = LineOf($"lane {Notes.Quote(given.Id)}", given.FromM, given.ToM, given.Level);
        var lane = new Lane(given.Id, fromM, toM, given.OneWay);
        var before = lanesById.GetValueOrDefault(given.Id);
        if (IsNewOrMoved(lane))
            RequireClear(lane);
        foreach (var type in given.RobotTypes ?? [])
            Require.Text(type, FleetSite.LongestName, $"A robot type of the lane {Notes.Quote(given.Id)}");

        var types = given.RobotTypes is [] ? null : given.RobotTypes;
        if (before is null)
            return lane with { Rules = new LaneRules { SpeedLimitMPerS = given.SpeedLimitMPerS, RobotTypes = types } };

        var backRules = RulesTowards(fromM - toM);
        return before with
        {
            FromM = fromM,
            ToM = toM,
            OneWay = given.OneWay,
            Rules = RulesTowards(toM - fromM),
            BackRules = given.OneWay || backRules.SaysTheSame(RulesTowards(toM - fromM)) ? null : backRules,
        };

        // A direction that the file did not have is no edge of the file's.
        LaneRules RulesTowards(Vec2 step)
        {
            var rules = before.RulesTowards(step);
            if (before.OneWay && step.Dot(before.ToM - before.FromM) < 0)
                rules = rules with { EdgeId = null, Orders = null };
            if (given.SpeedLimitMPerS != before.Rules.SpeedLimitMPerS)
                rules = rules with { SpeedLimitMPerS = given.SpeedLimitMPerS };
            return (types ?? []).SequenceEqual(before.Rules.RobotTypes ?? []) ? rules : rules with { RobotTypes = types };
        }
    }

    private void RequireClear(Lane lane)
    {
        var way = new Segment(lane.FromM, lane.ToM);
        if (site.Floor is not { } floor || floor.Admits(way, radiusM))
            return;

        var atM = Floor.FirstAlong(way, point => !floor.Holds(point)) ?? floor.TightestOn(way).AtM;
        throw new InputException(
            $"The lane {Notes.Quote(lane.Id)} leaves the floor, or comes within a robot's radius of {radiusM} m of a wall, "
            + $"at {site.Levels.Describe(atM)}.");
    }

    private Door DoorOf(SiteDoor given)
    {
        var (fromM, toM) = LineOf($"door {Notes.Quote(given.Id)}", given.FromM, given.ToM, given.Level);
        return new Door(given.Id, fromM, toM);
    }

    private SitePlace PlaceOf(SitePlace given)
    {
        Require.Text(given.Id, FleetSite.LongestName, "A place's id");
        FleetSite.RequireOnEarth([given.PositionM], $"the place {Notes.Quote(given.Id)}");
        return site.Levels.ToPlane(given);
    }

    private SupervisedZone ZoneOf(SupervisedZone given)
    {
        SettingsRules.CheckZones([given]);
        return site.Levels.ToPlane(given);
    }

    private Segment LineOf(string name, Vec2 fromM, Vec2 toM, string? level)
    {
        FleetSite.RequireOnEarth([fromM, toM], $"the {name}");
        if (fromM.DistanceTo(toM) < ShortestLineM)
            throw new InputException($"The {name} has no length.");
        return new Segment(site.Levels.ToPlane(fromM, level), site.Levels.ToPlane(toM, level));
    }
}
