using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// A few columns of a matrix, stored row by row so that each row fills four SIMD registers. Factoring, inverting and predicting
/// all come down to <see cref="Eliminate"/> on a panel.
/// </summary>
internal sealed class Panel(int rows)
{
    private const int Registers = 4;

    private readonly double[] cells = new double[rows * Width];

    public static int Width => Registers * Vector<double>.Count;

    public Span<double> this[int row] => cells.AsSpan(row * Width, Width);

    public Span<Vector<double>> Vectors(int row) => MemoryMarshal.Cast<double, Vector<double>>(this[row]);

    public void Clear() => Array.Clear(cells);

    /// <summary>Takes from one row a weighted sum of the rows that begin at <paramref name="first"/>, and scales what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(int row, int first, ReadOnlySpan<double> weights, double scale)
    {
        var others = MemoryMarshal.Cast<double, Quad>(cells.AsSpan()).Slice(first, weights.Length);
        Vector<double> a = default, b = default, c = default, d = default;
        for (var k = 0; k < weights.Length; k++)
        {
            var weight = new Vector<double>(weights[k]);
            ref var other = ref others[k];
            a = Vector.MultiplyAddEstimate(weight, other.A, a);
            b = Vector.MultiplyAddEstimate(weight, other.B, b);
            c = Vector.MultiplyAddEstimate(weight, other.C, c);
            d = Vector.MultiplyAddEstimate(weight, other.D, d);
        }

        var target = Vectors(row);
        target[0] = (target[0] - a) * scale;
        target[1] = (target[1] - b) * scale;
        target[2] = (target[2] - c) * scale;
        target[3] = (target[3] - d) * scale;
    }

    private readonly record struct Quad(Vector<double> A, Vector<double> B, Vector<double> C, Vector<double> D);
}
