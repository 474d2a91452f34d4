using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>
/// One plane vector for every knot of every bug. X and y have arrays of their own, so that one load gives a bug at consecutive knots.
/// </summary>
internal readonly struct KnotVectors(int length)
{
    private readonly float[] xs = new float[length];
    private readonly float[] ys = new float[length];

    public Vector2 this[int index]
    {
        get => new(xs[index], ys[index]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            xs[index] = value.X;
            ys[index] = value.Y;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec2Wide Load(int index) => new(new Vector<float>(xs, index), new Vector<float>(ys, index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(int index, Vec2Wide value)
    {
        value.X.CopyTo(xs, index);
        value.Y.CopyTo(ys, index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, Vec2Wide value) => Store(index, Load(index) + value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Subtract(int index, Vec2Wide value) => Store(index, Load(index) - value);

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
