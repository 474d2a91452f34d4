namespace Swarmdeck.Files;

/// <summary>
/// An image's pixels row by row as camera counts. Values are kept, rounded, where they fit 0 to 65535. An image with negative or larger
/// values, or a floating-point one too faint to round, is shifted and scaled to fit, which moves no centroid. A pixel that is blank, or
/// wildly beyond all that is real, is filled in from those on either side of it; without them it becomes 0.
/// </summary>
internal sealed class CameraCounts(int width, int height, Func<int, double> valueAt)
{
    /// <summary>A floating-point image with a smaller range than this would lose too much by rounding.</summary>
    private const double FaintRange = 256;

    /// <summary>Stretching stops short of the top, so that the brightest spot is not taken for a saturated one.</summary>
    private const double StretchedRange = 60000;

    /// <summary>
    /// The sharpest spot that a lens makes is about 15 times its neighbours. A pixel this far beyond them is a marker or a flaw.
    /// </summary>
    private const double WildFactor = 30;

    /// <summary>An image that is narrower than this has too few neighbours to judge a pixel by.</summary>
    private const int LeastSidePx = 4;

    // What lies outside these is taken for blank.
    private double lowestBelieved = double.MinValue;
    private double highestBelieved = double.MaxValue;

    public ushort[] ToArray()
    {
        var (low, high, allWhole) = FindRange();
        if (Math.Min(width, height) >= LeastSidePx && (low < 0 || high > ushort.MaxValue))
        {
            DisbelieveWildPixels();
            (low, high, allWhole) = FindRange();
        }

        var range = high - low;
        var needsScaling = range > ushort.MaxValue || (!allWhole && range < FaintRange);
        var gain = needsScaling ? StretchedRange / range : 1;
        var counts = new ushort[width * height];
        for (var index = 0; index < counts.Length; index++)
        {
            var (y, x) = Math.DivRem(index, width);
            if ((At(x, y) ?? Between(x, y, 1, 0) ?? Between(x, y, 0, 1)) is { } value)
                counts[index] = ushort.CreateSaturating(Math.Round((value - low) * gain));
        }

        return counts;
    }

    /// <summary>Null for a blank, and beyond the edge.</summary>
    private double? At(int x, int y)
    {
        if ((uint)x >= width || (uint)y >= height)
            return null;
        var value = valueAt(y * width + x);
        return value >= lowestBelieved && value <= highestBelieved ? value : null;
    }

    /// <summary>The cubic through two pixels on either side, which follows a spot's peak as a straight line would not.</summary>
    private double? Between(int x, int y, int stepX, int stepY)
    {
        var inner = At(x - stepX, y - stepY) + At(x + stepX, y + stepY);
        var outer = At(x - 2 * stepX, y - 2 * stepY) + At(x + 2 * stepX, y + 2 * stepY);
        return (4 * inner - outer) / 6 ?? inner / 2;
    }

    /// <summary>The range of the values, widened to take in zero, and whether all are whole numbers.</summary>
    private (double Low, double High, bool AllWhole) FindRange()
    {
        var low = 0.0;
        var high = 0.0;
        var allWhole = true;
        for (var index = 0; index < width * height; index++)
        {
            if (At(index % width, index / width) is not { } value)
                continue;
            low = Math.Min(low, value);
            high = Math.Max(high, value);
            allWhole = allWhole && double.IsInteger(value);
        }

        return (low, high, allWhole);
    }

    /// <summary>What is real fills at least two pixels each way, which no bad pixel, row or column does.</summary>
    private void DisbelieveWildPixels()
    {
        var low = 0.0;
        var high = 0.0;
        for (var y = 1; y < height; y++)
        {
            for (var x = 1; x < width; x++)
            {
                if ((At(x, y), At(x - 1, y), At(x, y - 1), At(x - 1, y - 1)) is not ({ } a, { } b, { } c, { } d))
                    continue;
                low = Math.Min(low, Math.Max(Math.Max(a, b), Math.Max(c, d)));
                high = Math.Max(high, Math.Min(Math.Min(a, b), Math.Min(c, d)));
            }
        }

        if (high == low)
            return;

        // Nothing real is sharp below the background, so there a smaller excess is already wild.
        lowestBelieved = low - (high - low);
        highestBelieved = high + WildFactor * (high - low);
    }
}
