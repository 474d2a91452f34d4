using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>
/// Gives a site the lanes that its smallest robots can drive. It builds them where none are drawn, and drops drawn ones that would take
/// a robot into a wall, a keep-out area or the unknown. What it drops it adds to the site's findings.
/// </summary>
public sealed class SiteLanes
{
    private const int MostNotesInError = 3;

    private readonly FleetSite site;
    private readonly RobotSizes sizes;
    private readonly double radiusM;
    private readonly SiteNotes notes;

    private SiteLanes(FleetSite site, RobotSizes sizes)
    {
        this.site = site;
        this.sizes = sizes;
        radiusM = sizes.SmallestM;
        notes = new SiteNotes { Levels = site.Levels };
    }

    public static FleetSite For(FleetSite site, RobotSizes sizes, double marginM)
    {
        if (site is { Floor: null, Lanes.Count: 0 })
        {
            var notes = site.Findings.Take(MostNotesInError).Select(finding => finding.Message);
            throw new InputException(string.Join(' ', ["The site has neither lanes nor a floor to build them on.", .. notes]));
        }
        return new SiteLanes(site, sizes).Lay(marginM);
    }

    private static Segment WayOf(Lane lane) => new(lane.FromM, lane.ToM);

    private FleetSite Lay(double marginM)
    {
        var lanes = site.Lanes.Count == 0 ? Build(site.Floor!, radiusM + marginM / 2) : KeepClear();
        var endsM = lanes.SelectMany(lane => new[] { Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM) }).ToHashSet();
        var ids = lanes.Select(lane => lane.Id).ToHashSet();
        var lifts = site.Lifts.Select(lift => lift with { Stops = [.. lift.Stops.Where(stop => HasLane(lift, stop))] }).ToList();
        var blocks = site.Blocks.Select(OnLanes).ToList();
        return site with
        {
            Lanes = lanes,
            Lifts = lifts.FindAll(lift => lift.Stops.Count > 1),
            Blocks = blocks,
            Findings = [.. site.Findings, .. notes.ToList()],
        };

        bool HasLane(Lift lift, LiftStop stop)
        {
            if (endsM.Contains(Roadmap.Key(stop.CabinM)))
                return true;
            var message =
                $"No lane ends in the lift {Notes.Quote(lift.Id)} at {site.Levels.Describe(stop.CabinM)}, so it does not stop there.";
            notes.Add(SiteFindingCode.Disconnected, message, stop.CabinM, lift.Id);
            return false;
        }

        Block OnLanes(Block block) =>
            new(block.Id, [.. block.LaneIds.Where(ids.Contains)], [.. block.PointsM.Where(point => IsOnLane(block, point))]);

        bool IsOnLane(Block block, Vec2 pointM)
        {
            if (endsM.Contains(Roadmap.Key(pointM)))
                return true;
            notes.NotKept("the points of blocks at which no lane ends", block.Id, pointM);
            return false;
        }
    }

    /// <summary>Each lift's cabin gets a lane from the nearest end of another that can see it.</summary>
    private List<Lane> Build(Floor floor, double roomM)
    {
        var lanes = VoronoiLanes.Build(floor, roomM, notes, largerM: [.. sizes.RadiiM.SkipLast(1)]);
        var endsM = lanes.SelectMany(lane => new[] { lane.FromM, lane.ToM }).Distinct().ToList();
        foreach (var lift in site.Lifts)
        {
            foreach (var stop in lift.Stops)
            {
                var ways = endsM.OrderBy(stop.CabinM.DistanceTo).Select(endM => new Lane($"{lift.Id}-{stop.Level}", endM, stop.CabinM));
                lanes.AddRange(ways.Where(lane => floor.Admits(WayOf(lane), radiusM)).Take(1));
            }
        }
        return FleetSite.Merge(lanes.Select(lane => lane with { Passing = true }));
    }

    private IReadOnlyList<Lane> KeepClear()
    {
        if (site.Floor is not { } floor)
            return site.Lanes;

        var isClear = site.Lanes.ToLookup(lane => floor.Admits(WayOf(lane), radiusM));
        foreach (var lane in isClear[false].DistinctBy(lane => lane.PieceOf ?? lane.Id))
            SayWhyNot(lane, floor);
        if (isClear.Contains(true))
            return [.. isClear[true]];

        throw new InputException($"No lane is clear of the walls by the robots' radius of {radiusM} m. {notes.ToList()[0].Message}");
    }

    private void SayWhyNot(Lane lane, Floor floor)
    {
        var way = WayOf(lane);
        var (atM, clearM) = floor.TightestOn(way);
        var offM = Floor.FirstAlong(way, point => !floor.Holds(point));
        var unmappedM = offM is null ? null : Floor.FirstAlong(way, floor.IsUnmapped);
        var code = unmappedM is null ? SiteFindingCode.BlockedLane : SiteFindingCode.UnmappedLane;
        atM = unmappedM ?? offM ?? atM;

        var why = (unmappedM, offM) switch
        {
            (not null, _) => "runs over unmapped space",
            (_, not null) => "runs into a wall or a keep-out area",
            _ => $"passes {Math.Floor(clearM * 100) / 100:0.##} m from a wall or a keep-out area, less than a robot's radius,",
        };
        notes.Add(code, $"The lane {Notes.Quote(lane.Id)} {why} at {site.Levels.Describe(atM)}, and is left out.", atM, lane.Id);
    }
}
