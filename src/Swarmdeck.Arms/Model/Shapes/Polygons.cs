using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model.Shapes;

/// <summary>Plane geometry on lists of corners.</summary>
internal static class Polygons
{
    /// <summary>Lengths under this are rounding.</summary>
    private const double TinyMm = 1e-7;

    /// <summary>From each corner to the next, and from the last to the first.</summary>
    public static Segment[] EdgesOf(IReadOnlyList<Vec2> corners) =>
        [.. corners.Select((corner, index) => new Segment(corner, corners[(index + 1) % corners.Count]))];

    /// <summary>Anticlockwise, and without the corners that repeat the one before or lie on a straight edge.</summary>
    /// <exception cref="InputException">It has no area, or it crosses itself.</exception>
    public static Vec2[] Tidied(IReadOnlyList<Vec2> given, string key)
    {
        var corners = given.ToList();
        for (var index = corners.Count - 1; index >= 0 && corners.Count > 2; index--)
        {
            var next = corners[(index + 1) % corners.Count];
            var previous = corners[(index + corners.Count - 1) % corners.Count];
            if (new Segment(previous, next).DistanceTo(corners[index]) < TinyMm)
                corners.RemoveAt(index);
        }

        var edges = EdgesOf(corners);
        if (FirstCrossing(edges) is var (one, other))
            throw new InputException($"{key} crosses itself: the edges from {one.From} and from {other.From} meet.");

        var twiceAreaMm2 = edges.Sum(edge => edge.From.Cross(edge.To));
        if (Math.Abs(twiceAreaMm2) < TinyMm)
            throw new InputException($"{key} has no area: its corners lie on one line.");
        if (twiceAreaMm2 < 0)
            corners.Reverse();
        return [.. corners];
    }

    /// <summary>A ray from a point inside crosses an odd number of edges.</summary>
    public static bool Encloses(Segment[] edges, Vec2 point)
    {
        var inside = false;
        foreach (var (from, to) in edges)
        {
            var rises = to.Y > from.Y;
            var spansRay = from.Y > point.Y != to.Y > point.Y;
            if (spansRay && (to - from).Cross(point - from) > 0 == rises)
                inside = !inside;
        }

        return inside;
    }

    /// <summary>Cuts a tidied polygon along diagonals, each from a corner that points inwards, until every piece is convex.</summary>
    public static List<Vec2[]> ConvexPieces(Vec2[] corners)
    {
        var dent = Enumerable.Range(0, corners.Length).FirstOrDefault(index => IsDent(corners, index), -1);
        if (dent < 0)
            return [corners];

        Vec2[] fromDent = [.. corners[dent..], .. corners[..dent]];
        var edges = EdgesOf(fromDent);
        var cuts = Enumerable.Range(2, corners.Length - 3)
            .Where(index => IsDiagonal(edges, new Segment(fromDent[0], fromDent[index])))
            .Select(index => (Vec2[][])[fromDent[..(index + 1)], [fromDent[0], .. fromDent[index..]]]);

        // Fewer dents left make fewer pieces, and of such cuts the shortest makes the plumpest.
        var halves = cuts.MinBy(cut => (cut.Sum(CountDents), cut[0][0].DistanceTo(cut[0][^1])))!;
        return [.. halves.SelectMany(ConvexPieces)];
    }

    private static (Segment, Segment)? FirstCrossing(Segment[] edges)
    {
        for (var one = 0; one < edges.Length; one++)
        {
            // Each edge meets the two beside it, and the last is beside the first.
            var end = one == 0 ? edges.Length - 1 : edges.Length;
            for (var other = one + 2; other < end; other++)
            {
                if (edges[one].DistanceTo(edges[other]) < TinyMm)
                    return (edges[one], edges[other]);
            }
        }

        return null;
    }

    private static int CountDents(Vec2[] corners) => Enumerable.Range(0, corners.Length).Count(index => IsDent(corners, index));

    private static bool IsDent(Vec2[] corners, int index)
    {
        var arriving = corners[index] - corners[(index + corners.Length - 1) % corners.Length];
        var leaving = corners[(index + 1) % corners.Length] - corners[index];
        return arriving.Cross(leaving) < -TinyMm * TinyMm;
    }

    /// <summary>Whether a line between two corners runs inside, and touches nothing on its way.</summary>
    private static bool IsDiagonal(Segment[] edges, Segment line)
    {
        return Encloses(edges, Vec2.Lerp(line.From, line.To, 0.5)) && Array.TrueForAll(edges, IsClear);

        bool IsEnd(Vec2 corner) => corner == line.From || corner == line.To;

        bool IsClear(Segment edge)
        {
            if (IsEnd(edge.From))
                return line.DistanceTo(edge.To) > TinyMm / 2;
            return (IsEnd(edge.To) ? line.DistanceTo(edge.From) : line.DistanceTo(edge)) > TinyMm / 2;
        }
    }
}
