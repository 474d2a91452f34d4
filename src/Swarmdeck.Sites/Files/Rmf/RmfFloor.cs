using NetTopologySuite.Geometries;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;
using Segment = Swarmdeck.Core.Geometry.Segment;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// The free floor of a building. Open-RMF draws floors only to be looked at, and its robots keep to the lanes whatever is under them. So
/// a lane is given floor where it has none, and only walls and holes take floor away.
/// </summary>
/// <param name="laneWidthM">Of the floor that a lane is given.</param>
internal sealed class RmfFloor(IReadOnlyList<RmfLift> lifts, double laneWidthM, SiteNotes notes)
{
    /// <summary>What Open-RMF gives every wall.</summary>
    private const double WallThicknessM = 0.1;

    /// <summary>Null where nothing but lanes is drawn.</summary>
    public Floor? Build(IReadOnlyList<RmfLevel> levels, IReadOnlyList<Lane> lanes)
    {
        var walls = levels.Sum(level => level.Yaml["walls"].Items.Count);
        SiteLimits.RequireWalls(walls);
        if (walls == 0 && !levels.Any(level => level.OutlinesOf("floors").Any()))
            return null;

        var lanesOn = lanes.ToLookup(lane => notes.Levels.At(lane.FromM));

        // Levels do not overlap, so they need no overlay to be one floor.
        return new Floor(new GeometryCollection([.. levels.Select(level => AreaOf(level, lanesOn[level.Level]))]));
    }

    private Geometry AreaOf(RmfLevel level, IEnumerable<Lane> lanes)
    {
        var here = lifts.Where(lift => lift.Serves(level.Level)).ToList();
        var floors = level.OutlinesOf("floors").Select(corners => Floor.Polygon(corners)).ToList();
        var cabins = here.SelectMany(lift => lift.DoorwaysOn(level.Level).Append(lift.CabinOn(level.Level))).ToList();
        var withLanes = floors.Concat(StripsUnder(lanes, Floor.Without([.. floors, .. cabins], [])));

        // A shaft is often drawn as a hole, which the cabin fills.
        var withHoles = Floor.Without(withLanes, level.OutlinesOf("holes").Select(corners => Floor.Polygon(corners)));
        var walls = level.EdgesOf("walls").Select(wall => Floor.Strip([level.PointsM[wall.From], level.PointsM[wall.To]], WallThicknessM));
        return Floor.Without([withHoles, .. cabins], walls.Concat(here.Select(lift => lift.WallsOn(level.Level, WallThicknessM))));
    }

    private IEnumerable<Geometry> StripsUnder(IEnumerable<Lane> lanes, Geometry drawn)
    {
        var floor = drawn.Area > 0 ? new Floor(drawn) : null;
        foreach (var lane in lanes)
        {
            var way = new Segment(lane.FromM, lane.ToM);
            if (floor?.Admits(way, laneWidthM / 2) == true)
                continue;

            var beyond = (lane.ToM - lane.FromM) * (laneWidthM / 2 / lane.LengthM);
            yield return Floor.Strip([lane.FromM - beyond, lane.ToM + beyond], laneWidthM);
            if (floor is not null && Floor.FirstAlong(way, point => !floor.Holds(point)) is { } offM)
            {
                var message = $"The lane {Notes.Quote(lane.Id)} leaves the drawn floor at {notes.Levels.Describe(offM)}. It is used.";
                notes.Add(SiteFindingCode.UnmappedLane, message, offM, lane.Id);
            }
        }
    }
}
