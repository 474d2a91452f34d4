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
    private readonly WideShape? shape;

    // From this body's origin to the other's, and the direction of that. A lone float is spread over the lanes as it is loaded.
    private readonly float offsetXMm;
    private readonly float offsetYMm;
    private readonly float directionX;
    private readonly float directionY;

    public Link(Pair pair, Body self, Body other, WideShape? shape)
    {
        this.shape = shape;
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
        var wantedMm = Pair.WantedMm[block];
        if (shape is not null)
            return wantedMm - (Other.Arm is null ? GapToFixtureMm(mine, theirs, wantedMm) : GapToRobotMm(mine, theirs, wantedMm));

        var betweenElbows = theirs.Elbow - mine.Elbow + new Vec2Wide(Wide(offsetXMm), Wide(offsetYMm));

        // Most blocks are settled by the gap along the line between the two bases, which the true distance cannot be under.
        var axis = new Vec2Wide(Wide(directionX), Wide(directionY));
        var theirNearEnd = betweenElbows.Dot(axis) + Vector.MinNative(theirs.Along.Dot(axis), Vector<float>.Zero);
        var myFarEnd = Vector.MaxNative(mine.Along.Dot(axis), Vector<float>.Zero);
        if (Vector.GreaterThanOrEqualAll(theirNearEnd - myFarEnd, wantedMm))
            return Vector<float>.Zero;

        var apartMm = SignedDistance(mine.Along, self.InverseSquare, betweenElbows, theirs.Along);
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
    private Vector<float> SignedDistance(Vec2Wide u, float inverseSquareOfU, Vec2Wide w, Vec2Wide v)
    {
        var inverseU = Wide(inverseSquareOfU);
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

    /// <summary>
    /// Between two robots' outlines, up to what is wanted. Each of the three ways to meet is first tried along the line between the bases.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> GapToRobotMm(in Block mine, in Block theirs, Vector<float> wantedMm)
    {
        var (alpha, beta) = shape!;
        var axis = new Vec2Wide(Wide(directionX), Wide(directionY));
        var offset = new Vec2Wide(Wide(offsetXMm), Wide(offsetYMm));
        var myElbowMm = mine.Elbow.Dot(axis);
        var theirElbowMm = -theirs.Elbow.Dot(axis);
        var myBetaMm = myElbowMm + beta.ExtentMm(mine.Along.Dot(axis) * self.InverseBeta);
        var theirBetaMm = theirElbowMm + beta.ExtentMm(theirs.Along.Dot(axis) * -Other.InverseBeta);
        var roomMm = Wide(offsetXMm * directionX + offsetYMm * directionY) - wantedMm;

        var gapMm = wantedMm;
        if (Vector.GreaterThanAny(myBetaMm + theirBetaMm, roomMm))
            gapMm = beta.GapMm(self.BetaAt(mine, default), beta, Other.BetaAt(theirs, offset), gapMm);
        if (Vector.GreaterThanAny(myBetaMm + alpha.ExtentMm(theirElbowMm * Other.InverseAlpha), roomMm))
            gapMm = beta.GapMm(self.BetaAt(mine, default), alpha, Other.AlphaAt(theirs, offset), gapMm);
        if (Vector.GreaterThanAny(theirBetaMm + alpha.ExtentMm(myElbowMm * self.InverseAlpha), roomMm))
            gapMm = beta.GapMm(Other.BetaAt(theirs, offset), alpha, self.AlphaAt(mine, default), gapMm);
        return gapMm;
    }

    /// <summary>From the edges of this robot's beta outline to a fixture's segment, up to what is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> GapToFixtureMm(in Block mine, in Block theirs, Vector<float> wantedMm)
    {
        var beta = self.BetaAt(mine, default);
        var elbowToFixture = new Vec2Wide(Wide(offsetXMm), Wide(offsetYMm)) - mine.Elbow;
        var cornersMm = shape!.Beta.CornersMm;
        var gapMm = wantedMm;
        var from = cornersMm[^1];
        foreach (var to in cornersMm)
        {
            var edge = to - from;
            var toFixture = elbowToFixture - beta.Turn(from.X, from.Y);
            gapMm = Vector.MinNative(gapMm, SignedDistance(beta.Turn(edge.X, edge.Y), 1 / edge.LengthSquared(), toFixture, theirs.Along));
            from = to;
        }

        return gapMm;
    }
}
