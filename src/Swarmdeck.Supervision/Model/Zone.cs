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
    public bool Contains(IReadOnlyList<double> pointM) => PolygonM is null
        ? Enumerable.Range(0, Dimensions).All(axis => pointM[axis] >= MinM![axis] && pointM[axis] <= MaxM![axis])
        : Edges.Count(edge => edge.From.Y > pointM[1] != edge.To.Y > pointM[1]
            && pointM[0] < double.Lerp(edge.From.X, edge.To.X, (pointM[1] - edge.From.Y) / (edge.To.Y - edge.From.Y))) % 2 == 1;

    internal (double Min, double Max) Extent(int axis) => PolygonM?.Select(corner => axis == 0 ? corner.X : corner.Y).ToList() is { } values
        ? (values.Min(), values.Max())
        : (MinM![axis], MaxM![axis]);

    /// <summary>Shares of a straight move, between any two neighbours of which it is wholly inside or wholly outside.</summary>
    internal IEnumerable<double> Cuts(IReadOnlyList<double> from, IReadOnlyList<double> to)
    {
        var shares = PolygonM is null
            ? Enumerable.Range(0, Dimensions).SelectMany(axis => new[] { MinM![axis], MaxM![axis] }
                .Select(face => (face - from[axis]) / (to[axis] - from[axis])))
            : Edges.Select(edge => (edge.From - new Vec2(from[0], from[1])).Cross(edge.To - edge.From)
                / new Vec2(to[0] - from[0], to[1] - from[1]).Cross(edge.To - edge.From));
        return shares.Where(share => share is > 0 and < 1);
    }

    internal void Validate(string key)
    {
        Require.Text(Id, 100, $"{key}.id");
        if (this is { PolygonM: { } corners, MinM: null, MaxM: null })
            Require.InRange(corners.Count, 3, MostCorners, $"The number of corners in {key}.polygonM");
        else if (this is not { PolygonM: null, MinM: { Count: > 0 } min, MaxM: { } max } || min.Count != max.Count)
            throw new InputException($"{key} must have either polygonM, or minM and maxM of one length.");
        else if (min.Zip(max).Any(side => side.First >= side.Second))
            throw new InputException($"{key}.minM must be below maxM on every axis.");
    }
}
