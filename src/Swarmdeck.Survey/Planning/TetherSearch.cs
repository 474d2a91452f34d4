using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// The paper's algorithm 1, run to every vertex at once. A state is a whole lie of the tether, and not a vertex: the rover reverses
/// some way and drives on from there, and a costlier state is kept if it has more tether to spare.
/// </summary>
internal sealed class TetherSearch
{
    private const double Rounding = 1e-9;

    private readonly Worksite site;
    private readonly Place place;
    private readonly IReadOnlyList<Segment> blocked;
    private readonly double leastCosine;
    private readonly Lie?[] cheapest;

    /// <param name="tetherM">The tether now, from the entry to the rover.</param>
    public TetherSearch(Worksite site, IReadOnlyList<Vec2> tetherM, IReadOnlyList<Segment> blocked)
    {
        this.site = site;
        place = site.Place;
        this.blocked = blocked;
        leastCosine = double.CosPi(site.Settings.MaxTurnDeg / 180) - Rounding / 1000;
        cheapest = new Lie?[place.VerticesM.Length];

        // No way that is blocked can be improved on, so none is taken.
        var shortestM = new double[place.WayCount];
        Array.Fill(shortestM, site.TetherM + 2 * Rounding);
        foreach (var way in blocked.SelectMany(way => WaysBetween(way.From, way.To).Concat(WaysBetween(way.To, way.From))))
            shortestM[way.Id] = 0;

        var frontier = new PriorityQueue<Lie, double>();
        Now = Laid(tetherM);
        for (var lie = Now; lie is not null; lie = lie.Before)
            frontier.Enqueue(lie, lie.TravelM);
        while (frontier.TryDequeue(out var lie, out _))
        {
            if (lie.Way is { } last && !lie.IsLaid && lie.LengthM > shortestM[last.Id] - Rounding)
                continue;
            if (lie.Way is { } taken)
                shortestM[taken.Id] = Math.Min(shortestM[taken.Id], lie.LengthM);
            cheapest[lie.Vertex] ??= lie;
            foreach (var way in place.WaysFrom[lie.Vertex])
            {
                var lengthM = lie.LengthM + way.LengthM;
                var travelM = lie.TravelM + way.LengthM;
                if (lengthM < shortestM[way.Id] - Rounding && CanTurn(lie, way.Heading) && !ClosesLoop(lie, way.To))
                    frontier.Enqueue(new Lie(way.To, way, lie, lengthM, travelM), travelM);
            }
        }
    }

    /// <summary>The tether now, up to the last vertex on it.</summary>
    public Lie Now { get; }

    public static TetherSearch FromEntry(Worksite site, IReadOnlyList<Segment> blocked) => new(site, [site.Place.EntryM], blocked);

    /// <summary>The lie that reaches a vertex with the least travel; null if none does.</summary>
    public Lie? To(int vertex) => cheapest[vertex];

    public List<Vec2> PointsOf(Lie lie) => [.. lie.Back().Reverse().Select(part => place.VerticesM[part.Vertex])];

    /// <summary>
    /// A tether to any point of an open area: along the lattice, then straight from a vertex near by. Null if there is none.
    /// </summary>
    public List<Vec2>? ToPoint(Vec2 pointM)
    {
        if (blocked.Any(way => way.To.DistanceTo(pointM) < place.SpacingM))
            return null;
        foreach (var lie in place.VerticesNear(pointM, place.SpacingM).Select(To).OfType<Lie>().OrderBy(lie => lie.TravelM))
        {
            var spur = new Segment(place.VerticesM[lie.Vertex], pointM);
            var lengthM = spur.From.DistanceTo(pointM);
            if (lengthM < place.SpacingM / 20)
                return PointsOf(lie);
            if (lie.LengthM + lengthM > site.TetherM || !CanTurn(lie, (pointM - spur.From) / lengthM) || !place.Floor!.IsClear(spur))
                continue;

            var points = PointsOf(lie);
            if (Polyline.Segments(points).SkipLast(1).All(laid => laid.DistanceTo(spur) > Place.ToleranceM))
                return [.. points, pointM];
        }

        return null;
    }

    private Lie Laid(IReadOnlyList<Vec2> tetherM)
    {
        var totalM = Polyline.Length(tetherM);
        var lie = new Lie(place.Entry, null, null, 0, totalM) { IsLaid = true };
        foreach (var step in Polyline.Segments(tetherM))
        {
            if (WaysBetween(step.From, step.To).ToList() is not [var way, ..] || !CanTurn(lie, way.Heading))
                break;
            lie = new Lie(way.To, way, lie, lie.LengthM + way.LengthM, lie.TravelM - way.LengthM) { IsLaid = true };
        }

        return lie;
    }

    private IEnumerable<Way> WaysBetween(Vec2 fromM, Vec2 toM) =>
        (place.VertexAt(fromM), place.VertexAt(toM)) is ( >= 0 and var from, var to) ? place.WaysFrom[from].Where(way => way.To == to) : [];

    private bool CanTurn(Lie lie, Vec2 heading) => lie.Way is not { } way || way.Heading.Dot(heading) >= leastCosine;

    private bool ClosesLoop(Lie lie, int vertex)
    {
        // A tether can first meet itself only at a fork, or at the entry.
        if (place.WaysFrom[vertex].Length < 3)
            return vertex == place.Entry;
        for (var part = lie; part is not null; part = part.Before)
        {
            if (part.Vertex == vertex)
                return true;
        }

        return false;
    }
}
