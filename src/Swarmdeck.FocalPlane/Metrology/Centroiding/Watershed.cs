using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>The pixels that drain to one peak.</summary>
internal struct Basin
{
    public Moments Moments;
    public float Peak;
    public int Pixels;
    public int SaturatedPixels;

    /// <summary>The basin that took this one over; itself if none did.</summary>
    public int Owner;
}

/// <summary>Splits a blob at its valleys, by flooding it from the brightest pixel down.</summary>
internal sealed class Watershed(Window window)
{
    // A peak is its own spot if it stands this far above the pass to a higher one, in sigmas and as a share of its height.
    private const float ProminenceSigmas = 8;
    private const float ProminenceShare = 0.1f;

    private const int None = -1;

    private readonly List<Basin> basins = [];
    private readonly List<float> depths = [];
    private int[] basinOf = [];

    /// <summary>The basins of a blob's pixels, which are left sorted. Valid until the next call.</summary>
    /// <param name="saturatedLight">The light from which a pixel counts as saturated.</param>
    public ReadOnlySpan<Basin> Split(Span<int> pixels, float noise, float saturatedLight)
    {
        var light = window.Light;
        if (basinOf.Length < light.Length)
            basinOf = new int[2 * light.Length];
        basinOf.AsSpan(0, light.Length).Fill(None);
        basins.Clear();
        depths.Clear();
        foreach (var pixel in pixels)
            depths.Add(-light[pixel]);
        CollectionsMarshal.AsSpan(depths).Sort(pixels);

        foreach (var pixel in pixels)
        {
            var (y, x) = Math.DivRem(pixel, window.Stride);
            basinOf[pixel] = Drain(x, y, noise);
            if (basinOf[pixel] == None)
            {
                basinOf[pixel] = basins.Count;
                basins.Add(new Basin { Peak = light[pixel], Owner = basins.Count });
            }

            ref var basin = ref CollectionsMarshal.AsSpan(basins)[basinOf[pixel]];
            basin.Moments.Add(y, light[pixel], (double)light[pixel] * x, (double)light[pixel] * x * x);
            basin.Pixels++;
            basin.SaturatedPixels += light[pixel] >= saturatedLight ? 1 : 0;
        }

        return UnmergedBasins();
    }

    private Span<Basin> UnmergedBasins()
    {
        var all = CollectionsMarshal.AsSpan(basins);
        var kept = 0;
        for (var index = 0; index < all.Length; index++)
        {
            if (all[index].Owner == index)
                all[kept++] = all[index];
        }

        return all[..kept];
    }

    /// <summary>The basin of a pixel's brightest flooded neighbour, after merging those that only a shallow pass kept apart.</summary>
    private int Drain(int x, int y, float noise)
    {
        var light = window.Light;
        var all = CollectionsMarshal.AsSpan(basins);
        var chosen = None;
        var brightest = float.MinValue;
        for (var row = Math.Max(0, y - 1); row <= Math.Min(window.Box.Height - 1, y + 1); row++)
        {
            for (var column = Math.Max(0, x - 1); column <= Math.Min(window.Box.Width - 1, x + 1); column++)
            {
                var neighbour = row * window.Stride + column;
                if (basinOf[neighbour] == None)
                    continue;

                var met = OwnerOf(basinOf[neighbour]);
                if (chosen != None && chosen != met && Merge(ref all[chosen], ref all[met], light[y * window.Stride + x], noise))
                    met = chosen;
                if (light[neighbour] > brightest)
                {
                    chosen = met;
                    brightest = light[neighbour];
                }
            }
        }

        return chosen;
    }

    /// <summary>Gives the second basin to the first, unless both are spots in their own right above the pass where they meet.</summary>
    private static bool Merge(ref Basin first, ref Basin second, float pass, float noise)
    {
        // A hot pixel on a spot's flank is a high peak too, but a narrow one.
        var firstIsWide = first.Pixels >= BlobMeter.FewestPixels;
        var secondIsWide = second.Pixels >= BlobMeter.FewestPixels;
        var lower = Math.Min(first.Peak, second.Peak);
        var sigma = MathF.Sqrt(noise * noise + Math.Abs(lower));
        var leastProminence = Math.Max(ProminenceSigmas * sigma, ProminenceShare * lower);
        if (firstIsWide && secondIsWide && lower - pass >= leastProminence)
            return false;

        if (firstIsWide == secondIsWide)
            first.Peak = Math.Max(first.Peak, second.Peak);
        else if (secondIsWide)
            first.Peak = second.Peak;
        first.Moments.Add(second.Moments);
        first.Pixels += second.Pixels;
        first.SaturatedPixels += second.SaturatedPixels;
        second.Owner = first.Owner;
        return true;
    }

    private int OwnerOf(int basin)
    {
        while (basins[basin].Owner != basin)
            basin = basins[basin].Owner;
        return basin;
    }
}
