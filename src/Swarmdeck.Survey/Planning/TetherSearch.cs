using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// The paper's algorithm 1, run to every vertex at once. A state is a whole path of the tether, and not a vertex: the rover reverses
/// some way and drives on from there, and a costlier state is kept if it has more tether to spare.
/// </summary>
internal sealed class TetherSearch
{
    /// <summary>Lengths that differ by less than this are equal, so that rounding decides no tie.</summary>
    private const double RoundingM = 1e-9;

    /// <summary>Lets a bend of exactly the limit pass.</summary>
    private const double CosineRounding = 1e-9 / 1000;

    /// <summary>A point within this part of the spacing from a vertex is sampled at the vertex.</summary>
    private const int SpurlessParts = 20;

    private readonly Worksite site;
    private readonly Place place;
    private readonly IReadOnlyList<Segment> blocked;
    private readonly double leastCosine;
    private readonly TetherPath?[] cheapest;

    /// <param name="tetherM">The tether now, from the entry to the rover.</param>
    public TetherSearch(Worksite site, IReadOnlyList<Vec2> tetherM, IReadOnlyList<Segment> blocked)
    {
        this.site = site;
        place = site.Place;
        this.blocked = blocked;
        leastCosine = double.CosPi(site.Settings.MaxTurnDeg / 180) - CosineRounding;
        cheapest = new TetherPath?[place.VerticesM.Length];
        Now = Laid(tetherM);
        Explore();
    }

    /// <summary>The tether now, up to the last vertex on it.</summary>
    public TetherPath Now { get; }

    public static TetherSearch FromEntry(Worksite site, IReadOnlyList<Segment> blocked) => new(site, [site.Place.EntryM], blocked);

    /// <summary>The path that reaches a vertex with the least travel; null if none does.</summary>
    public TetherPath? To(int vertex) => cheapest[vertex];

    public List<Vec2> PointsOf(TetherPath path) => [.. path.Back().Reverse().Select(part => place.VerticesM[part.Vertex])];

    /// <summary>
    /// A tether to any point of an open area: along the lattice, then straight from a vertex near by. Null if there is none.
    /// </summary>
    public List<Vec2>? ToPoint(Vec2 pointM)
    {
        if (blocked.Any(way => way.To.DistanceTo(pointM) < place.SpacingM))
            return null;

        var near = place.VerticesNear(pointM, place.SpacingM).Select(To).OfType<TetherPath>();
        foreach (var path in near.OrderBy(path => path.TravelM))
        {
            var spur = new Segment(place.VerticesM[path.Vertex], pointM);
            if (spur.From.DistanceTo(pointM) < place.SpacingM / SpurlessParts)
                return PointsOf(path);
            if (CanEndWith(path, spur))
                return [.. PointsOf(path), pointM];
        }

        return null;
    }

    private bool CanEndWith(TetherPath path, Segment spur)
    {
        var lengthM = spur.From.DistanceTo(spur.To);
        var heading = (spur.To - spur.From) / lengthM;
        if (path.LengthM + lengthM > site.TetherM || !CanTurn(path, heading) || !place.Floor!.IsClear(spur))
            return false;

        // The last segment ends where the spur begins, which is no crossing.
        return Polyline.Segments(PointsOf(path)).SkipLast(1).All(laid => laid.DistanceTo(spur) > Place.ToleranceM);
    }

    /// <summary>Takes paths in order of travel, from every point to which the rover could reverse.</summary>
    private void Explore()
    {
        var toBeatM = LengthsToBeat();
        var frontier = new PriorityQueue<TetherPath, double>();
        foreach (var laid in Now.Back())
            frontier.Enqueue(laid, laid.TravelM);

        while (frontier.TryDequeue(out var path, out _))
        {
            // A path that took more travel than another to the same way is of use only if it took less tether.
            if (path.Way is { } last)
            {
                if (!path.IsLaid && path.LengthM > toBeatM[last.Id] - RoundingM)
                    continue;
                toBeatM[last.Id] = Math.Min(toBeatM[last.Id], path.LengthM);
            }

            cheapest[path.Vertex] ??= path;
            foreach (var way in place.WaysFrom[path.Vertex])
            {
                var lengthM = path.LengthM + way.LengthM;
                var travelM = path.TravelM + way.LengthM;
                if (lengthM < toBeatM[way.Id] - RoundingM && CanTurn(path, way.Heading) && !ClosesLoop(path, way.To))
                    frontier.Enqueue(new TetherPath(way.To, way, path, lengthM, travelM), travelM);
            }
        }
    }

    /// <summary>For each way, the tether that a path along it must stay under: at first the whole, and none if it is blocked.</summary>
    private double[] LengthsToBeat()
    {
        var lengthsM = new double[place.WayCount];
        Array.Fill(lengthsM, site.TetherM + 2 * RoundingM);
        foreach (var segment in blocked)
        {
            foreach (var way in WaysBetween(segment.From, segment.To).Concat(WaysBetween(segment.To, segment.From)))
                lengthsM[way.Id] = 0;
        }

        return lengthsM;
    }

    private TetherPath Laid(IReadOnlyList<Vec2> tetherM)
    {
        var totalM = Polyline.Length(tetherM);
        var path = new TetherPath(place.Entry, null, null, 0, totalM) { IsLaid = true };
        foreach (var step in Polyline.Segments(tetherM))
        {
            if (WaysBetween(step.From, step.To).ToList() is not [var way, ..] || !CanTurn(path, way.Heading))
                break;
            path = new TetherPath(way.To, way, path, path.LengthM + way.LengthM, path.TravelM - way.LengthM) { IsLaid = true };
        }

        return path;
    }

    private IEnumerable<Way> WaysBetween(Vec2 fromM, Vec2 toM)
    {
        var from = place.VertexAt(fromM);
        var to = place.VertexAt(toM);
        return from < 0 ? [] : place.WaysFrom[from].Where(way => way.To == to);
    }

    private bool CanTurn(TetherPath path, Vec2 heading) => path.Way is not { } way || way.Heading.Dot(heading) >= leastCosine;

    private bool ClosesLoop(TetherPath path, int vertex)
    {
        // A tether can first meet itself only at a fork, or at the entry.
        if (place.WaysFrom[vertex].Length < 3)
            return vertex == place.Entry;
        for (var part = path; part is not null; part = part.Before)
        {
            if (part.Vertex == vertex)
                return true;
        }

        return false;
    }
}
