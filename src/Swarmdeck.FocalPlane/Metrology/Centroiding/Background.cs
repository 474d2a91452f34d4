using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>The background about one place: its level, its change per pixel, and its standard deviation.</summary>
internal readonly record struct LocalBackground(float Level, float SlopeX, float SlopeY, float Noise)
{
    /// <summary>Noise alone passes this in one pixel of 3.5 million.</summary>
    private const float ThresholdSigmas = 5;

    /// <summary>How far above the level a pixel must be to belong to a blob.</summary>
    public float Threshold => ThresholdSigmas * Noise;

    /// <summary>How far above the level a pixel must be for noise to have little say in how it compares with those about it.</summary>
    public float Bright => 3 * Threshold;
}

/// <summary>A coarse map of an image's background, from a sample of the pixels in each cell.</summary>
internal sealed class Background
{
    // A cell must be much wider than a spot, and yet narrow enough to follow stray light.
    private const int LeastCellPx = 64;
    private const int CellsOnShortSide = 16;

    /// <summary>The threshold is held constant over squares, this many to a cell's side.</summary>
    private const int StepsPerCell = 4;

    // Each cell is sampled in short runs, which are cheap to read. The samples fill whole vectors.
    private const int SampleRuns = 16;
    private const int SampleRunPx = 8;
    private const int Samples = SampleRuns * SampleRunPx;

    /// <summary>Has no factor in common with <see cref="SampleRuns"/>, so that no two runs share a row or a column.</summary>
    private const int LatticeStride = 7;

    // Ranks among the samples. One standard deviation from the median holds 34% of a normal sample.
    private const int Middle = Samples / 2;
    private const int OneSigma = Samples * 34 / 100;

    private readonly int width;
    private readonly int columns;
    private readonly int rows;
    private readonly int rowsPerStep;
    private readonly float cellWidth;
    private readonly float cellHeight;

    // By cell, as sampled.
    private readonly float[] sampledLevel;
    private readonly float[] sampledNoise;

    // By cell, as used: smoothed over the cells about it.
    private readonly float[] level;
    private readonly float[] noise;

    /// <summary>By pixel of the row in hand.</summary>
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
        {
            level[cell] = MedianAround(sampledLevel, cell);
            noise[cell] = MedianAround(sampledNoise, cell);
        }
    }

    /// <summary>Interpolates between cell centres. The level is carried on beyond the outer ones, and the noise is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LocalBackground At(float x, float y)
    {
        var cellsX = x / cellWidth - 0.5f;
        var cellsY = y / cellHeight - 0.5f;
        var column = Math.Clamp((int)cellsX, 0, Math.Max(0, columns - 2));
        var row = Math.Clamp((int)cellsY, 0, Math.Max(0, rows - 2));
        var shareX = cellsX - column;
        var shareY = cellsY - row;

        var topLeft = row * columns + column;
        var topRight = columns > 1 ? topLeft + 1 : topLeft;
        var down = rows > 1 ? columns : 0;
        var bottomLeft = topLeft + down;
        var bottomRight = topRight + down;

        var upper = float.Lerp(level[topLeft], level[topRight], shareX);
        var lower = float.Lerp(level[bottomLeft], level[bottomRight], shareX);
        var acrossCell = float.Lerp(level[topRight] - level[topLeft], level[bottomRight] - level[bottomLeft], shareY);
        var loudest = Math.Max(Math.Max(noise[topLeft], noise[topRight]), Math.Max(noise[bottomLeft], noise[bottomRight]));
        return new LocalBackground(float.Lerp(upper, lower, shareY), acrossCell / cellWidth, (lower - upper) / cellHeight, loudest);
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
            // A comparison that holds gives -1 in its lane, so subtracting counts them.
            var tried = new Vector<ushort>((ushort)(value | bit));
            var below = Vector<ushort>.Zero;
            foreach (var some in MemoryMarshal.Cast<ushort, Vector<ushort>>(samples))
                below -= Vector.LessThan(some, tried);

            // The bit stays if no more than rank are below. The sign makes a mask of that, as a branch here could not be predicted.
            var keepMask = (Vector.Sum(below) - rank - 1) >> 31;
            value |= bit & keepMask;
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
            var shareX = (run * LatticeStride % SampleRuns + 0.5f) / SampleRuns;
            var shareY = (run + 0.5f) / SampleRuns;
            var x = (int)((column + shareX) * cellWidth) - SampleRunPx / 2;
            var pixels = image.Row((int)((row + shareY) * cellHeight));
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
        // At an edge, a cell stands in for its missing neighbour.
        var (row, column) = Math.DivRem(cell, columns);
        var left = column > 0 ? 1 : 0;
        var right = column < columns - 1 ? 1 : 0;
        var above = row > 0 ? cell - columns : cell;
        var below = row < rows - 1 ? cell + columns : cell;
        return Median(Across(above), Across(cell), Across(below));

        float Across(int middle) => Median(map[middle - left], map[middle], map[middle + right]);

        static float Median(float a, float b, float c) => float.MaxNative(float.MinNative(a, b), float.MinNative(float.MaxNative(a, b), c));
    }
}
