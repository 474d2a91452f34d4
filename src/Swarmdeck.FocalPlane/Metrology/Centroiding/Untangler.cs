using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>
/// Measures a blob that one Gaussian does not explain. It sets aside the pixels that cannot be trusted, splits the rest at
/// their valleys, and fits the parts together.
/// </summary>
internal sealed class Untangler(Window window, GaussianFit fit)
{
    private const int MostRounds = 30, MostHotPixels = 4, FewestOnPlateau = 5, MostMarginPx = 64;

    // Two equal spots 1.2 sigma apart look this long.
    private const double MostElongation = 1.15;

    private readonly Watershed watershed = new(window);
    private readonly List<int> own = [], clipped = [];
    private readonly List<Gaussian> parts = [];
    private bool[] isOwn = [];

    /// <summary>Adds the spots of a blob that fills the given box.</summary>
    public void Measure(in Image image, ReadOnlySpan<Run> blob, Box box, LocalBackground background, List<Spot> spots)
    {
        // A Gaussian fitted to another shape reaches far beyond the light, and cutting it off on one side would move it.
        window.Load(image, image.Widen(box, Math.Min(MostMarginPx, 2 + Math.Min(box.Width, box.Height) / 2)), background);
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
            var basin = basins[k];
            var part = parts[k];
            if (!IsSpot(basin))
                continue;

            var x = window.Box.Left + (double)part.X;
            var y = window.Box.Top + (double)part.Y;
            var reach = 3 * Math.Sqrt(part.Variance);
            var atEdge = Math.Min(Math.Min(x, y), Math.Min(image.Width - 1 - x, image.Height - 1 - y)) < reach - 0.5;
            var tooLong = !atEdge && basin.Moments.Elongation > MostElongation + 2.0 / basin.Pixels;
            var blended = tooLong || HasNeighbour(basins, k);
            spots.Add(new Spot(x, y, Math.Max(part.Flux, basin.Moments.Flux), basin.SaturatedPixels > 0, blended, atEdge));
        }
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
        for (var k = 0; k < own.Count; k++)
        {
            if (window.IsSharp(own[k]) && (window.Light[own[k]] > 3 * background.Threshold || own.Count < 3 * BlobMeter.FewestPixels))
                window.Ignore(own[k]);
            else
                own[kept++] = own[k];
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
        for (int round = 0, calmRounds = 0; round < MostRounds && calmRounds < Math.Min(basins.Length + 1, 4); round++)
        {
            calmRounds++;
            for (var k = 0; k < basins.Length; k++)
            {
                // A spot that is nearly all clipped has too little in its wings to fit.
                if (!IsSpot(basins[k]) || basins[k].SaturatedPixels > 0.6 * basins[k].Pixels)
                    continue;

                var part = parts[k];
                var guess = basins[k].Moments.ToGaussian();
                fit.Subtract(part, -1);
                var settled = fit.Step(ref part);

                // A part that leaves its basin is chasing other light, and its moments are the better answer.
                var strayedPx = double.Hypot(part.X - guess.X, part.Y - guess.Y);
                if (strayedPx > 0.5 + Math.Sqrt(guess.Variance) || part.Variance > 9 * guess.Variance + 1)
                    part = guess;
                fit.Subtract(parts[k] = part, 1);
                calmRounds = settled ? calmRounds : 0;
            }
        }

        SubtractAll(-1);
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
            float highest = float.MinValue, second = float.MinValue, lowest = float.MaxValue;
            foreach (var step in (ReadOnlySpan<int>)[-1, 1, -window.Stride, window.Stride])
            {
                var value = window.IsIgnored(pixel + step) ? 0 : residual[pixel + step];
                (highest, second, lowest) = (Math.Max(highest, value), Math.Max(second, Math.Min(highest, value)), Math.Min(lowest, value));
            }

            var spike = residual[pixel] - second;
            var score = spike * spike / GaussianFit.AllowedSquared(window.Variance[pixel], parts[0].Peak);
            if (score > worst && spike > 2 * (Math.Max(second, 0) - Math.Min(lowest, 0)))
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

    private void SubtractAll(float sign)
    {
        foreach (var part in parts)
            fit.Subtract(part, sign);
    }
}
