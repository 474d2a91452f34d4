using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Supervision.Model;

/// <summary>Where a robot may move only while an operator watches: a box in any number of dimensions, or a polygon on the floor.</summary>
public sealed record Zone(string Id)
{
    private const int MostCorners = 1000;

    public IReadOnlyList<double>? MinM { get; init; }

    public IReadOnlyList<double>? MaxM { get; init; }

    /// <summary>In the first two coordinates, at any height.</summary>
    public IReadOnlyList<Vec2>? PolygonM { get; init; }

    internal int Dimensions => MinM?.Count ?? 2;

    private IEnumerable<(Vec2 From, Vec2 To)> Edges => PolygonM!.Zip([.. PolygonM!.Skip(1), PolygonM![0]]);

    /// <summary>The faces of a box belong to it.</summary>
    public bool Contains(IReadOnlyList<double> pointM) =>
        PolygonM is null ? BoxContains(pointM) : PolygonContains(new Vec2(pointM[0], pointM[1]));

    internal (double Min, double Max) Extent(int axis)
    {
        if (PolygonM is null)
            return (MinM![axis], MaxM![axis]);

        var values = PolygonM.Select(corner => axis == 0 ? corner.X : corner.Y).ToList();
        return (values.Min(), values.Max());
    }

    /// <summary>Shares of a straight move, between any two neighbours of which it is wholly inside or wholly outside.</summary>
    internal IEnumerable<double> Cuts(IReadOnlyList<double> from, IReadOnlyList<double> to)
    {
        // A move that is parallel to a face gives a share that is infinite or not a number, and is dropped with the rest.
        var shares = PolygonM is null ? FaceCrossings(from, to) : EdgeCrossings(new Vec2(from[0], from[1]), new Vec2(to[0], to[1]));
        return shares.Where(share => share is > 0 and < 1);
    }

    internal void Validate(string key)
    {
        Require.Text(Id, 100, $"{key}.id");
        if (this is { PolygonM: { } corners, MinM: null, MaxM: null })
        {
            Require.InRange(corners.Count, 3, MostCorners, $"The number of corners in {key}.polygonM");
            return;
        }

        if (this is not { PolygonM: null, MinM: { Count: > 0 } min, MaxM: { } max } || min.Count != max.Count)
            throw new InputException($"{key} must have either polygonM, or minM and maxM of one length.");
        if (min.Zip(max).Any(side => side.First >= side.Second))
            throw new InputException($"{key}.minM must be below maxM on every axis.");
    }

    private bool BoxContains(IReadOnlyList<double> pointM) =>
        Enumerable.Range(0, Dimensions).All(axis => pointM[axis] >= MinM![axis] && pointM[axis] <= MaxM![axis]);

    /// <summary>From inside, a ray to the east crosses an odd number of edges.</summary>
    private bool PolygonContains(Vec2 point)
    {
        var inside = false;
        foreach (var (from, to) in Edges)
        {
            var spansRay = (from.Y > point.Y) != (to.Y > point.Y);
            if (spansRay && point.X < double.Lerp(from.X, to.X, (point.Y - from.Y) / (to.Y - from.Y)))
                inside = !inside;
        }
        return inside;
    }

    private IEnumerable<double> FaceCrossings(IReadOnlyList<double> from, IReadOnlyList<double> to)
    {
        for (var axis = 0; axis < Dimensions; axis++)
        {
            var moveM = to[axis] - from[axis];
            yield return (MinM![axis] - from[axis]) / moveM;
            yield return (MaxM![axis] - from[axis]) / moveM;
        }
    }

    /// <summary>A move meets the line of an edge e from a at the share s where (from + s move - a) x e = 0.</summary>
    private IEnumerable<double> EdgeCrossings(Vec2 from, Vec2 to)
    {
        foreach (var edge in Edges)
        {
            var along = edge.To - edge.From;
            yield return (edge.From - from).Cross(along) / (to - from).Cross(along);
        }
    }
}
