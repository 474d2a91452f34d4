namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>Pixels stored row by row, and the count at which they clip.</summary>
internal readonly ref struct Image(ReadOnlySpan<ushort> pixels, int width, int height, ushort saturation)
{
    public ReadOnlySpan<ushort> Pixels { get; } = pixels;

    public int Width => width;

    public int Height => height;

    public ushort Saturation => saturation;

    /// <summary>A box with a margin, as far as the image goes.</summary>
    public Box Widen(Box box, int margin) => new(
        Math.Max(0, box.Left - margin), Math.Max(0, box.Top - margin),
        Math.Min(width, box.Right + margin), Math.Min(height, box.Bottom + margin));

    public ReadOnlySpan<ushort> Row(int y) => Pixels.Slice(y * width, width);
}

/// <summary>
/// Neighbouring pixels of one row that are above the threshold, from <paramref name="Left"/> to just before <paramref name="End"/>.
/// </summary>
internal readonly record struct Run(int Y, int Left, int End);

/// <summary>The pixels from (Left, Top) to just before (Right, Bottom).</summary>
internal readonly record struct Box(int Left, int Top, int Right, int Bottom)
{
    public int Width => Right - Left;

    public int Height => Bottom - Top;

    public static Box Around(ReadOnlySpan<Run> runs)
    {
        var left = int.MaxValue;
        var top = int.MaxValue;
        var right = 0;
        var bottom = 0;
        foreach (var run in runs)
        {
            left = Math.Min(left, run.Left);
            right = Math.Max(right, run.End);
            top = Math.Min(top, run.Y);
            bottom = Math.Max(bottom, run.Y + 1);
        }

        return new Box(left, top, right, bottom);
    }
}
