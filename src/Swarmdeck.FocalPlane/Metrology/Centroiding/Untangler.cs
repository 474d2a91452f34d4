using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>
/// Measures a blob that one Gaussian does not explain. It sets aside the pixels that cannot be trusted, splits the rest at
/// their valleys, and fits the parts together.
/// </summary>
internal sealed class Untangler(Window window, GaussianFit fit)
{
    // Bounds on the time that one blob may take.
    private const int MostRounds = 30;
    private const int MostHotPixels = 4;
    private const int MostMarginPx = 64;

    /// <summary>Parts pull on each other, so a fit stands only after a calm round for each and one more, up to this many.</summary>
    private const int MostCalmRounds = 4;

    /// <summary>So many pixels with the same highest count are clipped, even below the saturation that was stated.</summary>
    private const int FewestOnPlateau = 5;

    /// <summary>A spot with more than this share of its pixels clipped has too little in its wings to fit.</summary>
    private const double MostClippedShare = 0.6;

    /// <summary>A spot nearer than this to the image's edge has lost some of its light.</summary>
    private const double EdgeSigmas = 3;

    // Two equal spots 1.2 sigma apart look this long.
    private const double MostElongation = 1.15;

    private readonly Watershed watershed = new(window);

    /// <summary>The blob's pixels, as indices in the window.</summary>
    private readonly List<int> own = [];

    private readonly List<int> clipped = [];

    /// <summary>By basin: the Gaussian fitted to it.</summary>
    private readonly List<Gaussian> parts = [];

    private bool[] isOwn = [];

    /// <summary>Adds the spots of a blob that fills the given box.</summary>
    public void Measure(in Image image, ReadOnlySpan<Run> blob, Box box, LocalBackground background, List<Spot> spots)
    {
        // A Gaussian fitted to another shape reaches far beyond the light, and cutting it off on one side would move it.
        var marginPx = Math.Min(MostMarginPx, 2 + Math.Min(box.Width, box.Height) / 2);
        window.Load(image, image.Widen(box, marginPx), background);
        ListOwn(blob, background);
        DropSharp(background);
        var saturatedLight = IgnoreClipped(image);
        var basins = watershed.Split(CollectionsMarshal.AsSpan(own), background.Noise, saturatedLight);
        Fit(basins);
        for (var hot = 0; hot < MostHotPixels && MendHottest(); hot++)
        {
            basins = watershed.Split(CollectionsMarshal.AsSpan(own), background.Noise, saturatedLight);
            Fit(basins);
        }

        for (var k = 0; k < basins.Length; k++)
        {
            if (IsSpot(basins[k]))
                spots.Add(ToSpot(image, basins[k], parts[k], HasNeighbour(basins, k)));
        }
    }

    /// <summary>Whether a part has left its basin to chase other light: by over a sigma and half a pixel, or to thrice the width.</summary>
    private static bool HasStrayed(Gaussian part, Gaussian guess)
    {
        var strayedPx = double.Hypot(part.X - guess.X, part.Y - guess.Y);
        return strayedPx > 0.5 + Math.Sqrt(guess.Variance) || part.Variance > 9 * guess.Variance + 1;
    }

    private static bool IsSpot(in Basin basin) => basin.Pixels >= BlobMeter.FewestPixels && basin.Moments.Flux > 0;

    private static bool HasNeighbour(ReadOnlySpan<Basin> basins, int index)
    {
        for (var other = 0; other < basins.Length; other++)
        {
            if (other != index && IsSpot(basins[other]))
                return true;
        }

        return false;
    }

    private Spot ToSpot(in Image image, in Basin basin, Gaussian part, bool hasNeighbour)
    {
        var x = window.Box.Left + (double)part.X;
        var y = window.Box.Top + (double)part.Y;

        // The image ends half a pixel beyond the centres of its outer pixels.
        var toOuterPixel = Math.Min(Math.Min(x, y), Math.Min(image.Width - 1 - x, image.Height - 1 - y));
        var atEdge = toOuterPixel < EdgeSigmas * Math.Sqrt(part.Variance) - 0.5;

        // A spot of few pixels may look long just by how it falls on them.
        var tooLong = !atEdge && basin.Moments.Elongation > MostElongation + 2.0 / basin.Pixels;
        var flux = Math.Max(part.Flux, basin.Moments.Flux);
        return new Spot(x, y, flux, basin.SaturatedPixels > 0, tooLong || hasNeighbour, atEdge);
    }

    /// <summary>Lists the blob's pixels, and ignores those of other blobs.</summary>
    private void ListOwn(ReadOnlySpan<Run> blob, LocalBackground background)
    {
        var light = window.Light;
        if (isOwn.Length < light.Length)
            isOwn = new bool[2 * light.Length];
        Array.Clear(isOwn, 0, light.Length);
        own.Clear();
        foreach (var run in blob)
        {
            for (var pixel = window.IndexOf(run.Left, run.Y); pixel < window.IndexOf(run.End, run.Y); pixel++)
            {
                isOwn[pixel] = true;
                own.Add(pixel);
            }
        }

        for (var pixel = 0; pixel < light.Length; pixel++)
        {
            if (!isOwn[pixel] && light[pixel] > 2 * background.Threshold)
                window.Ignore(pixel);
        }
    }

    /// <summary>Drops the pixels that no lens made. Faint ones stay, as noise alone can make them look sharp.</summary>
    private void DropSharp(LocalBackground background)
    {
        var kept = 0;
        var isTiny = own.Count < 3 * BlobMeter.FewestPixels;
        for (var k = 0; k < own.Count; k++)
        {
            var pixel = own[k];
            if (window.IsSharp(pixel) && (isTiny || window.Light[pixel] > background.Bright))
                window.Ignore(pixel);
            else
                own[kept++] = pixel;
        }

        CollectionsMarshal.SetCount(own, kept);
    }

    /// <summary>
    /// Ignores the blob's saturated pixels, so that their spots are fitted by the wings. Returns the least light among them.
    /// </summary>
    private float IgnoreClipped(in Image image)
    {
        var top = 0;
        clipped.Clear();
        foreach (var pixel in own)
        {
            var count = Math.Min(window.CountAt(image, pixel), image.Saturation);
            if (count > top)
            {
                top = count;
                clipped.Clear();
            }

            if (count == top)
                clipped.Add(pixel);
        }

        var least = float.MaxValue;
        if (top == image.Saturation || clipped.Count >= FewestOnPlateau)
        {
            foreach (var pixel in clipped)
            {
                window.Ignore(pixel);
                least = Math.Min(least, window.Light[pixel]);
            }
        }

        return least;
    }

    /// <summary>Fits one Gaussian for each basin, each in turn to what the others leave.</summary>
    private void Fit(ReadOnlySpan<Basin> basins)
    {
        parts.Clear();
        foreach (var basin in basins)
            parts.Add(IsSpot(basin) ? basin.Moments.ToGaussian() : new Gaussian(0, 0, 0, 1));

        SubtractAll(1);
        var calmRoundsNeeded = Math.Min(basins.Length + 1, MostCalmRounds);
        var calmRounds = 0;
        for (var round = 0; round < MostRounds && calmRounds < calmRoundsNeeded; round++)
        {
            calmRounds++;
            for (var k = 0; k < basins.Length; k++)
            {
                var canFit = IsSpot(basins[k]) && basins[k].SaturatedPixels <= MostClippedShare * basins[k].Pixels;
                if (canFit && !StepPart(k, guess: basins[k].Moments.ToGaussian()))
                    calmRounds = 0;
            }
        }

        SubtractAll(-1);
    }

    /// <summary>Fits one part a step further, to what the others leave. True if it has settled.</summary>
    /// <param name="guess">From its basin's moments, which are the better answer if the fit strays.</param>
    private bool StepPart(int index, Gaussian guess)
    {
        var part = parts[index];
        fit.Subtract(part, -1);
        var settled = fit.Step(ref part);
        parts[index] = HasStrayed(part, guess) ? guess : part;
        fit.Subtract(parts[index], 1);
        return settled;
    }

    /// <summary>
    /// Finds the pixel that stands out most from its neighbours once the spots are taken away, and if it is hot, mends it.
    /// </summary>
    private bool MendHottest()
    {
        SubtractAll(1);
        var residual = window.Light;
        var hottest = -1;
        var worst = 1f;
        var excess = 0f;
        foreach (var pixel in own)
        {
            if (!window.IsInner(pixel))
                continue;

            // The second highest neighbour stands for them, so that of two hot pixels side by side each is found.
            var (second, lowest) = SecondAndLowestNeighbour(pixel);
            var spike = residual[pixel] - second;
            var score = spike * spike / GaussianFit.AllowedSquared(window.Variance[pixel], parts[0].Peak);
            var roughness = Math.Max(second, 0) - Math.Min(lowest, 0);
            if (score > worst && spike > 2 * roughness)
            {
                hottest = pixel;
                worst = score;
                excess = spike;
            }
        }

        SubtractAll(-1);
        if (hottest < 0)
            return false;
        window.Light[hottest] -= excess;
        window.Ignore(hottest);
        return true;
    }

    /// <summary>The light of the second brightest and of the faintest of the four pixels next to one. An ignored one has none.</summary>
    private (float Second, float Lowest) SecondAndLowestNeighbour(int pixel)
    {
        var light = window.Light;
        var highest = float.MinValue;
        var second = float.MinValue;
        var lowest = float.MaxValue;
        foreach (var step in (ReadOnlySpan<int>)[-1, 1, -window.Stride, window.Stride])
        {
            var value = window.IsIgnored(pixel + step) ? 0 : light[pixel + step];
            second = Math.Max(second, Math.Min(highest, value));
            highest = Math.Max(highest, value);
            lowest = Math.Min(lowest, value);
        }

        return (second, lowest);
    }

    private void SubtractAll(float sign)
    {
        foreach (var part in parts)
            fit.Subtract(part, sign);
    }
}
