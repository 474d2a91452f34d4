using System.Numerics;
using System.Runtime.CompilerServices;

namespace Swarmdeck.Arms.Planning;

/// <summary>Geometry on a vector of cases at once, in single precision.</summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Of(float value) => new(value);

    /// <summary>To about 4e-6, by folding into a quarter turn and a Taylor series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Sin(Vector<float> degrees)
    {
        var turns = degrees * (1f / 360);
        turns -= Vector.Round(turns);
        var x = Vector.MaxNative(Vector.MinNative(turns, Of(0.5f) - turns), Of(-0.5f) - turns) * MathF.Tau;
        var square = x * x;
        return x * (Of(1) + square * (Of(-1f / 6) + square * (Of(1f / 120) + square * (Of(-1f / 5040) + square * (1f / 362880)))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Cos(Vector<float> degrees) => Sin(degrees + Of(90));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Clamp(Vector<float> value, Vector<float> least, Vector<float> most) =>
        Vector.MinNative(Vector.MaxNative(value, least), most);

    /// <summary>How far along a segment from the origin to (x, y) its point nearest (px, py) lies, from 0 to 1.</summary>
    /// <param name="inverse">One over the segment's squared length.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Share(Vector<float> px, Vector<float> py, Vector<float> x, Vector<float> y, Vector<float> inverse) =>
        Clamp((px * x + py * y) * inverse, Vector<float>.Zero, Vector<float>.One);

    /// <summary>
    /// The distance between a segment from the origin along u and one from w along v. Where they cross it is negative: how far one must
    /// move to come free, which gives a search a slope to follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> SignedDistance(
        Vector<float> ux, Vector<float> uy, Vector<float> inverseU, Vector<float> wx, Vector<float> wy,
        Vector<float> vx, Vector<float> vy, Vector<float> inverseV)
    {
        var distance = Vector.SquareRoot(Vector.MinNative(
            Vector.MinNative(Squared(wx, wy, ux, uy, inverseU), Squared(wx + vx, wy + vy, ux, uy, inverseU)),
            Vector.MinNative(Squared(-wx, -wy, vx, vy, inverseV), Squared(ux - wx, uy - wy, vx, vy, inverseV))));
        var uv = ux * vy - uy * vx;
        var uw = ux * wy - uy * wx;
        var vw = vx * wy - vy * wx;

        // The bound is below zero, so that rounding cannot make two segments on one line seem to cross.
        var crossing = Vector.LessThan(Vector.MaxNative(uw * (uw + uv), vw * (vw + uv)), Of(-1e-3f));
        return Vector.ConditionalSelect(crossing, -distance, distance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Squared(Vector<float> px, Vector<float> py, Vector<float> x, Vector<float> y, Vector<float> inverse)
    {
        var share = Share(px, py, x, y, inverse);
        var dx = px - share * x;
        var dy = py - share * y;
        return dx * dx + dy * dy;
    }
}
