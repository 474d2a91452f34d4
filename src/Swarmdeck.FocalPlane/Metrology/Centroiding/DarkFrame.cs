using System.Numerics;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>Takes the sensor's fixed pattern out of frames. The mean level stays, so that noise below it is not clipped at zero.</summary>
internal sealed class DarkFrame
{
    // Each pixel's distance from the mean, as two unsigned parts of which one is zero.
    private readonly ushort[] above;
    private readonly ushort[] below;

    private readonly ushort[] corrected;

    public DarkFrame(ReadOnlySpan<ushort> dark)
    {
        above = new ushort[dark.Length];
        below = new ushort[dark.Length];
        corrected = new ushort[dark.Length];
        var sum = 0L;
        foreach (var pixel in dark)
            sum += pixel;
        var mean = (int)(sum / dark.Length);
        for (var i = 0; i < dark.Length; i++)
        {
            above[i] = (ushort)Math.Max(0, dark[i] - mean);
            below[i] = (ushort)Math.Max(0, mean - dark[i]);
        }
    }

    /// <summary>The corrected frame, in which saturated pixels hold the largest count.</summary>
    public ReadOnlySpan<ushort> TakeFrom(ReadOnlySpan<ushort> pixels, ushort saturation)
    {
        var inWholeVectors = pixels.Length - pixels.Length % Vector<ushort>.Count;
        for (var i = 0; i < inWholeVectors; i += Vector<ushort>.Count)
        {
            var raw = new Vector<ushort>(pixels[i..]);
            var lowered = Vector.SubtractSaturate(raw, new Vector<ushort>(above, i));
            var level = Vector.AddSaturate(lowered, new Vector<ushort>(below, i));

            // A comparison that holds sets every bit of its lane, which is the largest count.
            var saturated = Vector.GreaterThanOrEqual(raw, new Vector<ushort>(saturation));
            (level | saturated).CopyTo(corrected, i);
        }

        for (var i = inWholeVectors; i < pixels.Length; i++)
            corrected[i] = pixels[i] >= saturation ? ushort.MaxValue : ushort.CreateSaturating(pixels[i] - above[i] + below[i]);
        return corrected;
    }
}
