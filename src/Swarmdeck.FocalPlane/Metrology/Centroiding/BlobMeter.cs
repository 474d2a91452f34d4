using System.Runtime.CompilerServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>Turns a blob into spots: at once if one Gaussian explains it, and otherwise through <see cref="Untangler"/>.</summary>
internal sealed class BlobMeter
{
    /// <summary>Fewer pixels above the threshold are noise or hot pixels.</summary>
    public const int FewestPixels = 3;

    // A blob larger than this, or that fills less of its box, is glare or a streak.
    private const int MostBoxPixels = 1 << 20;
    private const double LeastFill = 0.05;

    /// <summary>One round spot settles in fewer steps than this, so a blob that does not is something else.</summary>
    private const int MostSteps = 6;

    // The window takes in a spot's faint wings: a few pixels about its box, and more for a wide spot.
    private const int LeastMarginPx = 2;
    private const int BoxPxPerMarginPx = 16;

    private readonly Window window = new();
    private readonly GaussianFit fit;
    private readonly Untangler untangler;
    private readonly List<float> rim = [];

    public BlobMeter()
    {
        fit = new GaussianFit(window);
        untangler = new Untangler(window, fit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(in Image image, ReadOnlySpan<Run> blob, Background background, List<Spot> spots)
    {
        var pixels = 0;
        foreach (var run in blob)
            pixels += run.End - run.Left;
        var box = Box.Around(blob);
        if (pixels < FewestPixels || box.Width * box.Height > Math.Min(MostBoxPixels, pixels / LeastFill))
            return;

        var local = background.At((box.Left + box.Right) / 2f, (box.Top + box.Bottom) / 2f);
        var windowBox = image.Widen(box, LeastMarginPx + Math.Min(box.Width, box.Height) / BoxPxPerMarginPx);
        window.Load(image, windowBox, local);

        var (moments, brightest) = Sum(blob);
        var hasLight = moments.Flux > 0;
        if (!hasLight || IsRipple(window.Light[brightest], local))
            return;

        var spot = moments.ToGaussian();
        var atEdge = box.Left == 0 || box.Top == 0 || box.Right == image.Width || box.Bottom == image.Height;
        var saturated = window.CountAt(image, brightest) >= image.Saturation;
        var looksPlain = !atEdge && !saturated && !window.IsSharp(brightest);
        if (looksPlain && fit.Settle(ref spot, MostSteps) && !fit.Misfits)
            spots.Add(new Spot(windowBox.Left + (double)spot.X, windowBox.Top + (double)spot.Y, spot.Flux));
        else
            untangler.Measure(image, blob, box, local, spots);
    }

    /// <summary>Whether a faint blob is only a ripple on the skirt of a wide spot, and so hardly stands above its own rim.</summary>
    private bool IsRipple(float peak, LocalBackground local) => peak < local.Bright && peak - RimLevel() < local.Threshold;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Moments Moments, int Brightest) Sum(ReadOnlySpan<Run> blob)
    {
        var light = window.Light;
        var moments = default(Moments);
        var peak = float.MinValue;
        var peakRun = default(Run);
        foreach (var run in blob)
        {
            var sum = 0.0;
            var sumX = 0.0;
            var sumXX = 0.0;
            double x = run.Left - window.Box.Left;
            var most = float.MinValue;
            foreach (var value in light.Slice(window.IndexOf(run.Left, run.Y), run.End - run.Left))
            {
                sum += value;
                sumX += value * x;
                sumXX += value * x * x;
                most = float.MaxNative(most, value);
                x++;
            }

            moments.Add(run.Y - window.Box.Top, sum, sumX, sumXX);
            if (most > peak)
            {
                peak = most;
                peakRun = run;
            }
        }

        var brightest = window.IndexOf(peakRun.Left, peakRun.Y);
        while (light[brightest] < peak)
            brightest++;
        return (moments, brightest);
    }

    /// <summary>The median of the window's outermost pixels.</summary>
    private float RimLevel()
    {
        var width = window.Box.Width;
        var height = window.Box.Height;
        rim.Clear();
        for (var y = 0; y < height; y++)
        {
            var wholeRow = y == 0 || y == height - 1;
            var step = wholeRow ? 1 : Math.Max(1, width - 1);
            for (var x = 0; x < width; x += step)
                rim.Add(window.Light[y * window.Stride + x]);
        }

        rim.Sort();
        return rim[rim.Count / 2];
    }
}
