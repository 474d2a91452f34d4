using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;
using Segment = Swarmdeck.Core.Geometry.Segment;

namespace Swarmdeck.Sites.Files;

/// <summary>A lane's end that is drawn on another lane, which has no corner there.</summary>
public sealed record LaneJoint(Vec2 EndM, Lane Onto);

/// <summary>Joins lines as whoever drew them meant: at a T, and where two ends just miss each other. Lines that cross stay apart.</summary>
public static class LaneJoints
{
    /// <summary>What a click without snapping misses by, and far less than two lanes that are meant to be apart; an assumption.</summary>
    private const double ReachM = 0.1;

    /// <summary>The loose ends that touch a lane, and the corners that touch one to which no way leads yet.</summary>
    /// <param name="meantM">Corners that count as loose ends, because somebody has just put them there.</param>
    public static List<LaneJoint> Find(IReadOnlyList<Lane> lanes, IReadOnlySet<Vec2>? meantM = null)
    {
        var index = new STRtree<Lane>();
        var parts = new DisjointSets<Vec2>();
        foreach (var lane in lanes)
        {
            index.Insert(new Envelope(lane.FromM.X, lane.ToM.X, lane.FromM.Y, lane.ToM.Y), lane);
            parts.Join(Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM));
        }

        var joints = new List<LaneJoint>();
        var neighbours = lanes.SelectMany(lane => new[] { EndsOf(lane), EndsOf(lane with { FromM = lane.ToM, ToM = lane.FromM }) })
            .ToLookup(ends => ends.From, ends => ends.To);
        foreach (var around in neighbours)
        {
            Checkpoint.Pass();
            var endM = around.Key;
            var isLoose = around.Count() == 1 || meantM?.Contains(endM) == true;
            var touched = index.Query(new Envelope(endM.X - ReachM, endM.X + ReachM, endM.Y - ReachM, endM.Y + ReachM))
                .Where(lane => DistanceM(lane, endM) <= ReachM && !around.Append(endM).Any(near => EndsNear(lane, near, endM)))
                .Where(lane => isLoose || parts.Find(Roadmap.Key(lane.FromM)) != parts.Find(endM));
            if (touched.MinBy(lane => DistanceM(lane, endM)) is { } onto)
                joints.Add(new LaneJoint(endM, onto));
        }
        return joints;
    }

    /// <summary>An end is moved to another that it nearly meets. Otherwise the lane that it touches is cut, and led through it.</summary>
    public static List<Lane> Make(IReadOnlyList<Lane> lanes, List<LaneJoint> joints)
    {
        var meetings = new DisjointSets<Vec2>();
        var cuts = new List<LaneJoint>();
        foreach (var joint in joints)
        {
            var (from, to) = EndsOf(joint.Onto);
            var nearest = from.DistanceTo(joint.EndM) < to.DistanceTo(joint.EndM) ? from : to;
            if (nearest.DistanceTo(joint.EndM) <= 2 * ReachM)
                meetings.Join(joint.EndM, nearest);
            else
                cuts.Add(joint);
        }

        var cutsOn = cuts.ToLookup(cut => cut.Onto.Id, cut => cut.EndM);
        var pieces = lanes.SelectMany(lane => lane.Through([lane.FromM, .. cutsOn[lane.Id].OrderBy(lane.FromM.DistanceTo), lane.ToM]));
        return FleetSite.Merge(pieces.Select(piece => piece with { FromM = Moved(piece.FromM), ToM = Moved(piece.ToM) }));

        Vec2 Moved(Vec2 endM) => meetings.Find(Roadmap.Key(endM)) is var met && met != Roadmap.Key(endM) ? met : endM;
    }

    private static (Vec2 From, Vec2 To) EndsOf(Lane lane) => (Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM));

    private static double DistanceM(Lane lane, Vec2 pointM) => new Segment(lane.FromM, lane.ToM).DistanceTo(pointM);

    /// <summary>
    /// Whether a lane ends at a point that is the end in question, or the corner just before that on a finely drawn line.
    /// </summary>
    private static bool EndsNear(Lane lane, Vec2 cornerM, Vec2 endM) =>
        cornerM.DistanceTo(endM) <= 2 * ReachM && (Roadmap.Key(lane.FromM) == cornerM || Roadmap.Key(lane.ToM) == cornerM);
}
