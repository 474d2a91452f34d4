using System.Numerics;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>Takes the sensor's fixed pattern out of frames. The mean level stays, so that noise below it is not clipped at zero.</summary>
internal sealed class DarkFrame
{
    // Each pixel's distance from the mean, as two unsigned parts of which one is zero.
    private readonly ushort[] above, below;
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
        var i = 0;
        for (; i <= pixels.Length - Vector<ushort>.Count; i += Vector<ushort>.Count)
        {
            var raw = new Vector<ushort>(pixels[i..]);
            var level = Vector.AddSaturate(Vector.SubtractSaturate(raw, new Vector<ushort>(above, i)), new Vector<ushort>(below, i));
            (level | Vector.GreaterThanOrEqual(raw, new Vector<ushort>(saturation))).CopyTo(corrected, i);
        }

        for (; i < pixels.Length; i++)
            corrected[i] = pixels[i] >= saturation ? ushort.MaxValue : ushort.CreateSaturating(pixels[i] - above[i] + below[i]);
        return corrected;
    }
}
