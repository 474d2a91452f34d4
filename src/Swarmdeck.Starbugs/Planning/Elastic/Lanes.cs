using System.Numerics;
using System.Runtime.CompilerServices;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>Several plane vectors at once: one bug at consecutive knots of time.</summary>
internal readonly struct Lanes(Vector<float> x, Vector<float> y)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public readonly Vector<float> X = x;
    public readonly Vector<float> Y = y;

    public static int Width => Vector<float>.Count;

    /// <summary>Never quite zero, so that it can divide.</summary>
    public Vector<float> Length
    {
        [MethodImpl(Inline)]
        get => Vector.SquareRoot(Dot(this) + new Vector<float>(1e-12f));
    }

    [MethodImpl(Inline)]
    public static Lanes operator +(Lanes a, Lanes b) => new(a.X + b.X, a.Y + b.Y);

    [MethodImpl(Inline)]
    public static Lanes operator -(Lanes a, Lanes b) => new(a.X - b.X, a.Y - b.Y);

    [MethodImpl(Inline)]
    public static Lanes operator *(Lanes a, Vector<float> factor) => new(a.X * factor, a.Y * factor);

    [MethodImpl(Inline)]
    public static Lanes operator *(Lanes a, float factor) => new(a.X * factor, a.Y * factor);

    [MethodImpl(Inline)]
    public static Lanes All(Vector2 value) => new(new Vector<float>(value.X), new Vector<float>(value.Y));

    [MethodImpl(Inline)]
    public static Vector<float> Clamp(Vector<float> value, float least, float most) =>
        Vector.MinNative(Vector.MaxNative(value, new Vector<float>(least)), new Vector<float>(most));

    [MethodImpl(Inline)]
    public Vector<float> Dot(Lanes other) => X * other.X + Y * other.Y;

    [MethodImpl(Inline)]
    public Vector<float> Cross(Lanes other) => X * other.Y - Y * other.X;

    /// <summary>How far along the segment from here its nearest point to the origin is, from 0 to 1.</summary>
    [MethodImpl(Inline)]
    public Vector<float> NearestShare(Lanes along) => Clamp(-Dot(along) / (along.Dot(along) + new Vector<float>(1e-12f)), 0, 1);
}

/// <summary>One plane vector for every knot of every bug, with x and y in arrays of their own.</summary>
internal readonly struct KnotVectors(int length)
{
    private readonly float[] xs = new float[length];
    private readonly float[] ys = new float[length];

    public Vector2 this[int index]
    {
        get => new(xs[index], ys[index]);
        set => (xs[index], ys[index]) = (value.X, value.Y);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Load(int index) => new(new Vector<float>(xs, index), new Vector<float>(ys, index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(int index, Lanes value)
    {
        value.X.CopyTo(xs, index);
        value.Y.CopyTo(ys, index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, Lanes value) => Store(index, Load(index) + value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Subtract(int index, Lanes value) => Store(index, Load(index) - value);

    public void Clear()
    {
        Array.Clear(xs);
        Array.Clear(ys);
    }

    public void CopyFrom(KnotVectors other)
    {
        other.xs.CopyTo(xs, 0);
        other.ys.CopyTo(ys, 0);
    }
}
