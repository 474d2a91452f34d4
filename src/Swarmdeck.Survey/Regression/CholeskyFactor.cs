using System.Numerics;
using System.Runtime.CompilerServices;

namespace Swarmdeck.Survey.Regression;

/// <summary>The lower triangle L of a matrix L Lᵀ. Unlike MathNet's, it is vectorised and grows by rows.</summary>
internal sealed class CholeskyFactor
{
    private readonly List<double[]> rows = [];

    public int Size => rows.Count;

    public double LogDeterminant => 2 * rows.Sum(row => Math.Log(row[^1]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector<double>.Zero;
        var k = 0;
        for (; k <= a.Length - Vector<double>.Count; k += Vector<double>.Count)
            sums += new Vector<double>(a[k..]) * new Vector<double>(b[k..]);
        var sum = Vector.Sum(sums);
        for (; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    /// <summary>Fills an empty factor. A row never changes, so the two share those that they have now.</summary>
    public void CopyFrom(CholeskyFactor other) => rows.AddRange(other.rows);

    /// <summary>Adds rows and columns to the matrix.</summary>
    /// <param name="columns">The new columns, down to the new last row. They are overwritten.</param>
    /// <param name="leastPivot">A bound that exact arithmetic would keep, such as the noise variance, against rounding.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Grow(Panel columns, int count, double leastPivot)
    {
        SolveLower(columns);
        for (var column = 0; column < count; column++)
        {
            var size = Size;
            var row = new double[size + 1];
            for (var k = 0; k < size; k++)
                row[k] = columns[k][column];

            var known = row.AsSpan(0, size);
            row[size] = Math.Sqrt(Math.Max(leastPivot, columns[size][column] - Dot(known, known)));
            columns.Eliminate(size, 0, known, 1 / row[size]);
            rows.Add(row);
        }
    }

    /// <summary>Replaces B with L⁻¹ B, where the rows of B above <paramref name="first"/> are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Panel panel, int first = 0)
    {
        for (var i = first; i < Size; i++)
            panel.Eliminate(i, first, rows[i].AsSpan(first..i), 1 / rows[i][i]);
    }

    /// <summary>(L Lᵀ)⁻¹ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(ReadOnlySpan<double> b)
    {
        var x = b.ToArray();
        for (var i = 0; i < Size; i++)
            x[i] = (x[i] - Dot(rows[i].AsSpan(0, i), x)) / rows[i][i];
        for (var i = Size - 1; i >= 0; i--)
        {
            var row = rows[i];
            var solved = x[i] / row[i];
            x[i] = solved;
            for (var k = 0; k < i; k++)
                x[k] -= solved * row[k];
        }

        return x;
    }

    /// <summary>L z, which has the matrix as its covariance if z is standard normal.</summary>
    public double[] Times(double[] z) => [.. rows.Select(row => Dot(row, z))];

    /// <summary>
    /// The inverse of the matrix, a panel at a time. Each is filled from its first column's row down, and is then reused.
    /// </summary>
    public IEnumerable<(int First, Panel Columns)> Inverse()
    {
        var below = ColumnsBelowDiagonal();
        var panel = new Panel(Size);
        for (var first = 0; first < Size; first += Panel.Width)
        {
            panel.Clear();
            for (var i = first; i < Math.Min(Size, first + Panel.Width); i++)
                panel[i][i - first] = 1;
            SolveLower(panel, first);
            for (var i = Size - 1; i >= first; i--)
                panel.Eliminate(i, i + 1, below[i], 1 / rows[i][i]);
            yield return (first, panel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] ColumnsBelowDiagonal()
    {
        var columns = new double[Size][];
        for (var j = 0; j < Size; j++)
        {
            var column = new double[Size - j - 1];
            columns[j] = column;
            for (var k = 0; k < column.Length; k++)
                column[k] = rows[j + 1 + k][j];
        }

        return columns;
    }
}
