using NetTopologySuite.Geometries;
using NetTopologySuite.Simplify;
using Swarmdeck.Contracts;

namespace Swarmdeck.Sites.Model;

public sealed record ControlPoint(double X, double Y, double Weight = 1);

/// <summary>A rational B-spline in metres, with the keys that LIF and VDA 5050 give it.</summary>
public sealed record Nurbs(int Degree, IReadOnlyList<double> KnotVector, IReadOnlyList<ControlPoint> ControlPoints)
{
    /// <summary>
    /// How far a curve may be from the straight pieces that stand for it: a fifth of the usual robot's share of the margin.
    /// </summary>
    public const double ToleranceM = 0.02;

    private const int HighestDegree = 10;
    private const int MostControlPoints = 500;
    private const int MostSamples = 4 * MostControlPoints;

    /// <summary>
    /// With this many between control points, the samples of any bend that a vehicle can drive are within a millimetre of it.
    /// </summary>
    private const int SamplesPerControlPoint = 32;

    /// <summary>A Bezier curve of the degree that its points give it.</summary>
    public static Nurbs Bezier(IReadOnlyList<Vec2> pointsM) => new(
        pointsM.Count - 1,
        [.. Enumerable.Repeat(0.0, pointsM.Count), .. Enumerable.Repeat(1.0, pointsM.Count)],
        [.. pointsM.Select(point => new ControlPoint(point.X, point.Y))]);

    /// <summary>Why it is no curve; null if it is one.</summary>
    public string? FindFlaw()
    {
        var count = ControlPoints.Count;
        if (Degree is < 1 or > HighestDegree || count <= Degree || count > MostControlPoints)
            return $"it needs a degree from 1 to {HighestDegree}, and more control points than that, up to {MostControlPoints}";
        if (KnotVector.Count != count + Degree + 1)
            return $"it needs {count + Degree + 1} knots";
        if (!KnotsRise() || KnotVector[count] == KnotVector[Degree])
            return "its knots do not rise";
        return ControlPoints.All(IsSound) ? null : "a control point needs an x, a y and a weight above 0";
    }

    /// <summary>The fewest corners, with both ends, that keep within the tolerance of it.</summary>
    public Vec2[] Corners()
    {
        var first = KnotVector[Degree];
        var last = KnotVector[ControlPoints.Count];
        var samples = Math.Min(MostSamples, SamplesPerControlPoint * ControlPoints.Count);
        var points = Enumerable.Range(0, samples + 1).Select(sample => At(double.Lerp(first, last, (double)sample / samples)));
        var line = DouglasPeuckerSimplifier.Simplify(new LineString([.. points.Select(at => new Coordinate(at.X, at.Y))]), ToleranceM);
        return Array.ConvertAll(line.Coordinates, at => new Vec2(at.X, at.Y));
    }

    private static bool IsSound(ControlPoint point) =>
        Math.Abs(point.X) + Math.Abs(point.Y) < FleetSite.FurthestM && point.Weight is > 1e-9 and < 1e9;

    private bool KnotsRise() => KnotVector.All(knot => Math.Abs(knot) < 1e9) && KnotVector.SequenceEqual(KnotVector.Order());

    /// <summary>De Boor's algorithm, on the points times their weights and on the weights alike.</summary>
    private Vec2 At(double knot)
    {
        var span = Degree;
        while (span < ControlPoints.Count - 1 && KnotVector[span + 1] <= knot)
            span++;

        var near = ControlPoints.Skip(span - Degree).Take(Degree + 1).ToArray();
        var points = Array.ConvertAll(near, point => new Vec2(point.X, point.Y) * point.Weight);
        var weights = Array.ConvertAll(near, point => point.Weight);
        for (var round = 1; round <= Degree; round++)
        {
            for (var index = Degree; index >= round; index--)
            {
                var low = KnotVector[span - Degree + index];
                var high = KnotVector[span + 1 + index - round];
                var share = high > low ? (knot - low) / (high - low) : 0;
                points[index] = Vec2.Lerp(points[index - 1], points[index], share);
                weights[index] = double.Lerp(weights[index - 1], weights[index], share);
            }
        }
        return points[Degree] / weights[Degree];
    }
}
