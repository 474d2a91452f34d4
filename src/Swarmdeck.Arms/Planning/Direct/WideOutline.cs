using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model.Shapes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>An outline in single precision, for measuring at all the ticks of a block at once.</summary>
internal sealed class WideOutline
{
    /// <summary>A capsule that is a little wider than its outline can be much shorter.</summary>
    private const double CapsuleWidening = 1.1;

    private readonly Piece[] pieces;
    private readonly float radiusMm;

    // A capsule around it: all within capsuleMm of the x axis from backMm to frontMm.
    private readonly float capsuleMm;
    private readonly float backMm;
    private readonly float frontMm;

    public WideOutline(Outline outline)
    {
        pieces = Array.ConvertAll(outline.Pieces, piece => new Piece(piece));
        CornersMm = Array.ConvertAll(outline.CornersMm, Single);
        radiusMm = (float)outline.RadiusMm;
        capsuleMm = (float)CapsuleWidening * CornersMm.Max(corner => Math.Abs(corner.Y));
        backMm = CornersMm.Min(corner => corner.X + HalfChordMm(corner));
        frontMm = Math.Max(backMm, CornersMm.Max(corner => corner.X - HalfChordMm(corner)));

        float HalfChordMm(Vector2 corner) => MathF.Sqrt(capsuleMm * capsuleMm - corner.Y * corner.Y);
    }

    public Vector2[] CornersMm { get; }

    /// <summary>No corner lies further than this from its origin, along a direction.</summary>
    /// <param name="cosine">Of the angle between that direction and its +x.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> ExtentMm(Vector<float> cosine) =>
        Vector.MinNative(Vector.MaxNative(cosine * backMm, cosine * frontMm) + Wide(capsuleMm), Wide(radiusMm));

    /// <summary>
    /// The gap to another outline as <see cref="ConvexPiece.DistanceTo"/> bounds it, by circles and faces. Once it is known to reach
    /// what is wanted, it is not refined.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<float> GapMm(in WidePlacement mine, WideOutline other, in WidePlacement theirs, Vector<float> wantedMm)
    {
        var between = theirs.OriginMm - mine.OriginMm;
        var way = new Vec2Wide(mine.Way.Dot(theirs.Way), mine.Way.Cross(theirs.Way));
        var theirsToMe = new WidePlacement(new Vec2Wide(mine.Way.Dot(between), mine.Way.Cross(between)), way);
        var mineToThem = new WidePlacement(-new Vec2Wide(theirs.Way.Dot(between), theirs.Way.Cross(between)), new Vec2Wide(way.X, -way.Y));
        var leastMm = wantedMm;
        foreach (var theirPiece in other.pieces)
        {
            var theirCentre = theirsToMe.OriginMm + theirsToMe.Turn(theirPiece.CentreMm.X, theirPiece.CentreMm.Y);
            foreach (var piece in pieces)
            {
                var gapMm = (theirCentre - Vec2Wide.All(piece.CentreMm)).Length - Wide(piece.RadiusMm + theirPiece.RadiusMm);
                if (Vector.LessThanAny(gapMm, leastMm))
                    gapMm = piece.WidestGapMm(theirPiece, theirsToMe, gapMm, leastMm);
                if (Vector.LessThanAny(gapMm, leastMm))
                    leastMm = Vector.MinNative(leastMm, theirPiece.WidestGapMm(piece, mineToThem, gapMm, leastMm));
            }
        }

        return leastMm;
    }

    private static Vector2 Single(Vec2 point) => new((float)point.X, (float)point.Y);

    private sealed class Piece(ConvexPiece piece)
    {
        private readonly Vector2[] cornersMm = Array.ConvertAll(piece.CornersMm, Single);

        /// <summary>The normal's x and y, and the offset.</summary>
        private readonly Vector3[] faces = Array.ConvertAll(piece.Faces, face => new Vector3(Single(face.Normal), (float)face.OffsetMm));

        public Vector2 CentreMm { get; } = Single(piece.CentreMm);

        public float RadiusMm { get; } = (float)piece.RadiusMm;

        /// <summary>How far another piece lies beyond the face that parts them best, in the lanes where too little is known.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Vector<float> WidestGapMm(Piece other, in WidePlacement theirs, Vector<float> knownMm, Vector<float> enoughMm)
        {
            var way = theirs.Way;
            var centreMm = theirs.OriginMm + theirs.Turn(other.CentreMm.X, other.CentreMm.Y);
            foreach (ref readonly var face in faces.AsSpan())
            {
                var centreGapMm = centreMm.X * face.X + centreMm.Y * face.Y - Wide(face.Z);
                if (Vector.GreaterThanOrEqualAll(knownMm, Vector.MinNative(centreGapMm, enoughMm)))
                    continue;

                var normalX = way.X * face.X + way.Y * face.Y;
                var normalY = way.X * face.Y - way.Y * face.X;
                var nearestMm = Wide(float.MaxValue);
                foreach (ref readonly var corner in other.cornersMm.AsSpan())
                    nearestMm = Vector.MinNative(nearestMm, normalX * corner.X + normalY * corner.Y);
                knownMm = Vector.MaxNative(knownMm, nearestMm + theirs.OriginMm.X * face.X + theirs.OriginMm.Y * face.Y - Wide(face.Z));
            }

            return knownMm;
        }
    }
}

/// <summary>Both outlines of a geometry's robots.</summary>
internal sealed record WideShape(WideOutline Alpha, WideOutline Beta)
{
    public static WideShape? Of(ArmShape? shape) => shape is null ? null : new(new WideOutline(shape.Alpha), new WideOutline(shape.Beta));
}
