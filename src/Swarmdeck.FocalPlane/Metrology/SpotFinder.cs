using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Finds the spots in 16-bit images of one size.</summary>
public sealed class SpotFinder(int width, int height)
{
    private const int Reach = 6;
    private readonly List<Spot> spots = [];

    /// <summary>The spots, valid until the next call.</summary>
    public ReadOnlySpan<Spot> Find(ReadOnlySpan<ushort> pixels)
    {
        spots.Clear();
        for (var y = Reach; y < height - Reach; y++)
        {
            var row = pixels.Slice(y * width, width - Reach);
            var bright = (ushort)Math.Min(2 * Math.Min(row[0], row[^1]) + 2000, ushort.MaxValue);
            for (var x = Reach; row[x..].IndexOfAnyExceptInRange((ushort)0, bright) is >= 0 and var step; x++)
                Measure(pixels, x += step, y);
        }

        return CollectionsMarshal.AsSpan(spots);
    }

    private void Measure(ReadOnlySpan<ushort> pixels, int x, int y)
    {
        var at = y * width + x;
        double peak = pixels[at], level = pixels[at - Reach * width - Reach], flux = 0, sumX = 0, sumY = 0;
        if (peak <= pixels[at - 1] || peak < pixels[at + 1] || peak <= pixels[at - width] || peak < pixels[at + width]
            || pixels[at - 1] - level < (peak - level) / 4)
        {
            return;
        }

        for (var dy = -Reach; dy <= Reach; dy++)
        {
            for (var dx = -Reach; dx <= Reach; dx++)
            {
                var value = pixels[at + dy * width + dx] - level;
                (flux, sumX, sumY) = (flux + value, sumX + value * dx, sumY + value * dy);
            }
        }

        spots.Add(new Spot(x + sumX / flux, y + sumY / flux, flux, peak == ushort.MaxValue));
    }
}
