using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Core.Geometry;

/// <summary>
/// <see cref="Width"/> plane vectors at once, in single precision. A kernel chooses what the lanes stand for: several robots at one
/// time, or one robot at several times.
/// </summary>
[SuppressMessage("Design", "CA1051", Justification = "Accessors would spend the inlining budget of every kernel.")]
public readonly struct Vec2Wide(Vector<float> x, Vector<float> y)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Added to a squared length, so that the length can divide.</summary>
    private const float TinySquare = 1e-12f;

    public readonly Vector<float> X = x;
    public readonly Vector<float> Y = y;

    public static int Width => Vector<float>.Count;

    public Vector<float> LengthSquared
    {
        [MethodImpl(Inline)]
        get => X * X + Y * Y;
    }

    /// <summary>Never quite zero, so that it can divide.</summary>
    public Vector<float> Length
    {
        [MethodImpl(Inline)]
        get => Vector.SquareRoot(LengthSquared + new Vector<float>(TinySquare));
    }

    [MethodImpl(Inline)]
    public static Vec2Wide operator +(Vec2Wide a, Vec2Wide b) => new(a.X + b.X, a.Y + b.Y);

    [MethodImpl(Inline)]
    public static Vec2Wide operator -(Vec2Wide a, Vec2Wide b) => new(a.X - b.X, a.Y - b.Y);

    [MethodImpl(Inline)]
    public static Vec2Wide operator -(Vec2Wide a) => new(-a.X, -a.Y);

    [MethodImpl(Inline)]
    public static Vec2Wide operator *(Vec2Wide a, Vector<float> factor) => new(a.X * factor, a.Y * factor);

    [MethodImpl(Inline)]
    public static Vec2Wide operator *(Vec2Wide a, float factor) => new(a.X * factor, a.Y * factor);

    /// <summary>The same vector in every lane.</summary>
    [MethodImpl(Inline)]
    public static Vec2Wide All(Vector2 value) => new(new Vector<float>(value.X), new Vector<float>(value.Y));

    /// <summary>Unit vectors at these angles from +x towards +y.</summary>
    [MethodImpl(Inline)]
    public static Vec2Wide FromDegrees(Vector<float> degrees) => new(Sin(degrees + Wide(90)), Sin(degrees));

    [MethodImpl(Inline)]
    public Vector<float> Dot(Vec2Wide other) => X * other.X + Y * other.Y;

    [MethodImpl(Inline)]
    public Vector<float> Cross(Vec2Wide other) => X * other.Y - Y * other.X;

    /// <summary>
    /// How far along a segment from here its nearest point to the origin is, from 0 to 1: |p + s a|² is least at s = -p·a / |a|².
    /// </summary>
    [MethodImpl(Inline)]
    public Vector<float> NearestShare(Vec2Wide along) => Clamp(-Dot(along) / (along.LengthSquared + new Vector<float>(TinySquare)), 0, 1);

    /// <summary>How far along a segment from the origin its nearest point to this one is, from 0 to 1: s = p·a / |a|².</summary>
    /// <param name="inverseSquare">One over the segment's squared length.</param>
    [MethodImpl(Inline)]
    public Vector<float> ShareAlong(Vec2Wide along, Vector<float> inverseSquare) =>
        Clamp(Dot(along) * inverseSquare, Vector<float>.Zero, Vector<float>.One);
}
