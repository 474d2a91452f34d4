using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>The background about one place: its level, its change per pixel, and its standard deviation.</summary>
internal readonly record struct LocalBackground(float Level, float SlopeX, float SlopeY, float Noise)
{
    /// <summary>How far above the level a pixel must be to belong to a blob.</summary>
    public float Threshold => 5 * Noise;
}

/// <summary>A coarse map of an image's background, from a sample of the pixels in each cell.</summary>
internal sealed class Background
{
    private const int LeastCellPx = 64, CellsOnShortSide = 16, StepsPerCell = 4;
    private const int SampleRuns = 16, SampleRunPx = 8, Samples = SampleRuns * SampleRunPx;

    // One standard deviation from the median holds 34% of a normal sample.
    private const int Middle = Samples / 2, OneSigma = Samples * 34 / 100;

    private readonly int width, columns, rows, rowsPerStep;
    private readonly float cellWidth, cellHeight;

    // By cell. The first pair is as sampled and the second as used.
    private readonly float[] sampledLevel, sampledNoise, level, noise;
    private readonly ushort[] thresholds;

    public Background(int width, int height)
    {
        var cellPx = Math.Max(LeastCellPx, Math.Min(width, height) / CellsOnShortSide);
        this.width = width;
        columns = Math.Max(1, width / cellPx);
        rows = Math.Max(1, height / cellPx);
        cellWidth = (float)width / columns;
        cellHeight = (float)height / rows;
        rowsPerStep = cellPx / StepsPerCell;
        sampledLevel = new float[columns * rows];
        sampledNoise = new float[columns * rows];
        level = new float[columns * rows];
        noise = new float[columns * rows];
        thresholds = new ushort[width];
    }

    public void Measure(in Image image)
    {
        for (var cell = 0; cell < level.Length; cell++)
            Sample(image, cell);

        // A median of the medians of three rows of three keeps a slope, and drops a cell that a large spot fills.
        for (var cell = 0; cell < level.Length; cell++)
            (level[cell], noise[cell]) = (MedianAround(sampledLevel, cell), MedianAround(sampledNoise, cell));
    }

    /// <summary>Interpolates between cell centres. The level is carried on beyond the outer ones, and the noise is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LocalBackground At(float x, float y)
    {
        var u = x / cellWidth - 0.5f;
        var v = y / cellHeight - 0.5f;
        var column = Math.Clamp((int)u, 0, Math.Max(0, columns - 2));
        var row = Math.Clamp((int)v, 0, Math.Max(0, rows - 2));
        var cell = row * columns + column;
        var right = columns > 1 ? 1 : 0;
        var down = rows > 1 ? columns : 0;
        u = u - column;
        v = v - row;
        var upper = float.Lerp(level[cell], level[cell + right], u);
        var lower = float.Lerp(level[cell + down], level[cell + down + right], u);
        var acrossCell = float.Lerp(level[cell + right] - level[cell], level[cell + down + right] - level[cell + down], v);
        var loudest = Math.Max(Math.Max(noise[cell], noise[cell + right]), Math.Max(noise[cell + down], noise[cell + down + right]));
        return new LocalBackground(float.Lerp(upper, lower, v), acrossCell / cellWidth, (lower - upper) / cellHeight, loudest);
    }

    /// <summary>The threshold of each pixel in a row. Rows must be asked for in order, from 0.</summary>
    public ReadOnlySpan<ushort> Thresholds(int y)
    {
        if (y % rowsPerStep == 0)
        {
            for (var x = 0; x < width; x += rowsPerStep)
            {
                var step = thresholds.AsSpan(x, Math.Min(rowsPerStep, width - x));
                var local = At(x + step.Length / 2f, Math.Min(y + rowsPerStep / 2f, rows * cellHeight));
                step.Fill(ushort.CreateSaturating(local.Level + local.Threshold));
            }
        }

        return thresholds;
    }

    /// <summary>The value with <paramref name="rank"/> samples below it, found bit by bit without sorting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Quantile(ReadOnlySpan<ushort> samples, int rank)
    {
        var value = 0;
        for (var bit = 1 << 15; bit > 0; bit >>= 1)
        {
            var tried = new Vector<ushort>((ushort)(value | bit));
            var below = Vector<ushort>.Zero;
            foreach (var some in MemoryMarshal.Cast<ushort, Vector<ushort>>(samples))
                below -= Vector.LessThan(some, tried);
            value |= bit & ((Vector.Sum(below) - rank - 1) >> 31);
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(in Image image, int cell)
    {
        Span<ushort> samples = stackalloc ushort[Samples];
        var (row, column) = Math.DivRem(cell, columns);
        for (var run = 0; run < SampleRuns; run++)
        {
            // A lattice in which no two runs share a row or a column.
            var x = (int)((column + (run * 7 % SampleRuns + 0.5f) / SampleRuns) * cellWidth) - SampleRunPx / 2;
            var pixels = image.Row((int)((row + (run + 0.5f) / SampleRuns) * cellHeight));
            var into = samples.Slice(run * SampleRunPx, SampleRunPx);
            if (width >= SampleRunPx)
                pixels.Slice(Math.Clamp(x, 0, width - SampleRunPx), SampleRunPx).CopyTo(into);
            else
                into.Fill(pixels[run % width]);
        }

        // Spots spoil only the upper side, so the noise is read from the lower unless that is clipped at zero.
        var median = Quantile(samples, Middle);
        var lower = Quantile(samples, Middle - OneSigma);
        var spread = lower > 0 ? median - lower : Quantile(samples, Middle + OneSigma) - median;
        sampledLevel[cell] = median;
        sampledNoise[cell] = Math.Max(1, spread);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float MedianAround(float[] map, int cell)
    {
        static float Median(float a, float b, float c) => float.MaxNative(float.MinNative(a, b), float.MinNative(float.MaxNative(a, b), c));

        var (row, column) = Math.DivRem(cell, columns);
        var left = column > 0 ? 1 : 0;
        var right = column < columns - 1 ? 1 : 0;
        float Across(int middle) => Median(map[middle - left], map[middle], map[middle + right]);
        return Median(Across(row > 0 ? cell - columns : cell), Across(cell), Across(row < rows - 1 ? cell + columns : cell));
    }
}
