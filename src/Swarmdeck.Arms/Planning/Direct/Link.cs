using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>A pair as one of its two bodies sees it: the clearance kernel, vectorised over ticks.</summary>
internal sealed class Link
{
    /// <summary>Below zero, so that rounding cannot make two segments on one line seem to cross.</summary>
    private const float CrossingBound = -1e-3f;

    private readonly Body self;

    // From this body's origin to the other's, and the direction of that. A lone float is spread over the lanes as it is loaded.
    private readonly float offsetXMm;
    private readonly float offsetYMm;
    private readonly float directionX;
    private readonly float directionY;

    public Link(Pair pair, Body self, Body other)
    {
        Pair = pair;
        this.self = self;
        Other = other;
        var offset = other.OriginMm - self.OriginMm;
        var direction = offset / Math.Max(offset.Length, 1e-9);
        offsetXMm = (float)offset.X;
        offsetYMm = (float)offset.Y;
        directionX = (float)direction.X;
        directionY = (float)direction.Y;
    }

    public Pair Pair { get; }

    public Body Other { get; }

    /// <summary>How far short of the wanted clearance a sampled block falls at each of its ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Shortfall(in Block mine, int block)
    {
        ref var theirs = ref Other.Blocks[block];
        var betweenElbows = theirs.Elbow - mine.Elbow + new Vec2Wide(Wide(offsetXMm), Wide(offsetYMm));

        // Most blocks are settled by the gap along the line between the two bases, which the true distance cannot be under.
        var axis = new Vec2Wide(Wide(directionX), Wide(directionY));
        var theirNearEnd = betweenElbows.Dot(axis) + Vector.MinNative(theirs.Along.Dot(axis), Vector<float>.Zero);
        var myFarEnd = Vector.MaxNative(mine.Along.Dot(axis), Vector<float>.Zero);
        var wantedMm = Pair.WantedMm[block];
        if (Vector.GreaterThanOrEqualAll(theirNearEnd - myFarEnd, wantedMm))
            return Vector<float>.Zero;

        var apartMm = SignedDistance(mine.Along, betweenElbows, theirs.Along);
        return Vector.MaxNative(wantedMm - apartMm, Vector<float>.Zero);
    }

    /// <summary>The squared distance of a point from a segment that begins at the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> SquaredDistance(Vec2Wide point, Vec2Wide along, Vector<float> inverseSquare) =>
        (point - along * point.ShareAlong(along, inverseSquare)).LengthSquared;

    /// <summary>
    /// The distance between this body's segment, from the origin along u, and the other's, from w along v. Where they cross it is
    /// negative: how far one must move to come free, which gives a search a slope to follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> SignedDistance(Vec2Wide u, Vec2Wide w, Vec2Wide v)
    {
        var inverseU = Wide(self.InverseSquare);
        var inverseV = Wide(Other.InverseSquare);
        var fromTheirEnds = Vector.MinNative(SquaredDistance(w, u, inverseU), SquaredDistance(w + v, u, inverseU));
        var fromMyEnds = Vector.MinNative(SquaredDistance(-w, v, inverseV), SquaredDistance(u - w, v, inverseV));
        var distance = Vector.SquareRoot(Vector.MinNative(fromTheirEnds, fromMyEnds));

        // They cross if each has its ends on opposite sides of the other. The sides of their ends are u × w and u × (w + v), and
        // those of mine v × w and v × (w - u), so both products must be negative.
        var uv = u.Cross(v);
        var uw = u.Cross(w);
        var vw = v.Cross(w);
        var crossing = Vector.LessThan(Vector.MaxNative(uw * (uw + uv), vw * (vw + uv)), Wide(CrossingBound));
        return Vector.ConditionalSelect(crossing, -distance, distance);
    }
}
