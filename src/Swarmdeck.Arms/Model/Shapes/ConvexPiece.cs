using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Model.Shapes;

/// <summary>One edge of a convex piece, whose points p all have <c>Normal</c> · p at or under <c>OffsetMm</c>.</summary>
internal readonly record struct Face(Vec2 Normal, double OffsetMm);

/// <summary>A convex polygon, a segment or a point, in the coordinates of the part that it belongs to.</summary>
internal sealed class ConvexPiece
{
    /// <param name="cornersMm">Anticlockwise.</param>
    public ConvexPiece(Vec2[] cornersMm)
    {
        CornersMm = cornersMm;
        Edges = Polygons.EdgesOf(cornersMm);
        Faces = [.. Edges.Where(edge => edge.From != edge.To).Select(FaceOf)];

        // The middle of the longest diagonal lies in the piece, and is near the centre of the least circle around it.
        var longest = cornersMm.SelectMany(from => cornersMm.Select(to => new Segment(from, to)))
            .MaxBy(diagonal => diagonal.From.DistanceTo(diagonal.To));
        CentreMm = Vec2.Lerp(longest.From, longest.To, 0.5);
        RadiusMm = cornersMm.Max(CentreMm.DistanceTo);
    }

    public Vec2[] CornersMm { get; }

    public Face[] Faces { get; }

    /// <summary>Of a circle around it. It is a point of the piece.</summary>
    public Vec2 CentreMm { get; }

    public double RadiusMm { get; }

    private Segment[] Edges { get; }

    /// <summary>
    /// The distance to another piece; where they overlap, minus how far one must move to come free. Like any distance, it changes no
    /// faster than the pieces' points move. It is never more than the truth.
    /// </summary>
    /// <remarks>
    /// The circles' gap and each face's gap are lower bounds. Two convex pieces that overlap come free soonest along some face's normal,
    /// so there the greatest is exact. Apart, it falls short only where two corners are nearest.
    /// </remarks>
    /// <param name="theirs">Where the other lies, in this one's coordinates.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DistanceTo(ConvexPiece other, Placement theirs, Precision precision)
    {
        var boundMm = theirs.Place(other.CentreMm).DistanceTo(CentreMm) - RadiusMm - other.RadiusMm;
        if (boundMm >= precision.AmpleMm)
            return boundMm;

        boundMm = WidestGapMm(other, theirs, boundMm);
        if (boundMm >= precision.AmpleMm)
            return boundMm;

        var mine = theirs.Sees(Placement.Plate);
        boundMm = other.WidestGapMm(this, mine, boundMm);
        if (boundMm <= 0 || boundMm >= precision.ExactBelowMm)
            return boundMm;
        return Math.Min(NearestCornerMm(other, theirs), other.NearestCornerMm(this, mine));
    }

    private static Face FaceOf(Segment edge)
    {
        var along = edge.To - edge.From;
        var normal = new Vec2(along.Y, -along.X) / along.Length;
        return new Face(normal, normal.Dot(edge.From));
    }

    /// <summary>How far the other piece lies beyond the face that parts them best, if that is more than is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WidestGapMm(ConvexPiece other, Placement theirs, double knownMm)
    {
        foreach (var (normal, offsetMm) in Faces)
        {
            var theirNormal = theirs.Own(normal);
            var originMm = normal.Dot(theirs.OriginMm) - offsetMm;

            // Some corner is no further out than the centre, which rules out most faces.
            var nearestMm = theirNormal.Dot(other.CentreMm);
            if (originMm + nearestMm <= knownMm)
                continue;
            foreach (var cornerMm in other.CornersMm)
                nearestMm = double.MinNative(nearestMm, theirNormal.Dot(cornerMm));
            knownMm = double.MaxNative(knownMm, originMm + nearestMm);
        }

        return knownMm;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double NearestCornerMm(ConvexPiece other, Placement theirs)
    {
        var nearestMm = double.MaxValue;
        foreach (var cornerMm in other.CornersMm)
        {
            var placedMm = theirs.Place(cornerMm);
            foreach (var edge in Edges)
                nearestMm = double.MinNative(nearestMm, edge.DistanceTo(placedMm));
        }

        return nearestMm;
    }
}

/// <summary>How much work a distance is worth. Whatever is not exact is a lower bound.</summary>
/// <param name="ExactBelowMm">A distance under this is exact.</param>
/// <param name="AmpleMm">The first bound that reaches this will do.</param>
internal readonly record struct Precision(double ExactBelowMm, double AmpleMm);
