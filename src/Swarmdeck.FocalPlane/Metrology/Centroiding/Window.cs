using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>A copy of the pixels about one blob, less the background, in rows padded to whole vectors.</summary>
internal sealed class Window
{
    // Such a variance gives a pixel no weight, and unlike infinity stays a number when multiplied.
    private const float Ignored = 1e30f;

    private float[] light = [];
    private float[] variance = [];

    /// <summary>Where the window lies in the image.</summary>
    public Box Box { get; private set; }

    public int Stride { get; private set; }

    public Span<float> Light => light.AsSpan(0, Stride * Box.Height);

    /// <summary>The variance of each pixel from everything but the spot being fitted.</summary>
    public Span<float> Variance => variance.AsSpan(0, Stride * Box.Height);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(in Image image, Box box, LocalBackground background)
    {
        var lanes = Vector<ushort>.Count;
        Box = box;
        Stride = (box.Width + lanes - 1) / lanes * lanes;
        if (light.Length < Stride * box.Height)
        {
            light = new float[2 * Stride * box.Height];
            variance = new float[2 * Stride * box.Height];
        }

        var lights = MemoryMarshal.Cast<float, Vector<float>>(Light);
        var variances = MemoryMarshal.Cast<float, Vector<float>>(Variance);
        var noise = new Vector<float>(background.Noise * background.Noise);
        var ignored = new Vector<float>(Ignored);
        var cornerLevel = background.Level - background.SlopeX * box.Width / 2 - background.SlopeY * box.Height / 2;

        // One vector of counts widens into two of light, the low and the high. The lanes past the box's edge are ignored.
        for (var x = 0; x < Stride; x += lanes)
        {
            var lowX = Vector<float>.Indices + new Vector<float>(x);
            var highX = lowX + new Vector<float>(Vector<float>.Count);
            var lowVariance = Vector.ConditionalSelect(Vector.LessThan(lowX, new Vector<float>(box.Width)), noise, ignored);
            var highVariance = Vector.ConditionalSelect(Vector.LessThan(highX, new Vector<float>(box.Width)), noise, ignored);
            for (var y = 0; y < box.Height; y++)
            {
                var from = image.Pixels[((box.Top + y) * image.Width + box.Left + x)..];
                Vector.Widen(from.Length >= lanes ? new Vector<ushort>(from) : Padded(from), out var low, out var high);
                var level = new Vector<float>(cornerLevel + background.SlopeY * y);
                var at = (y * Stride + x) / Vector<float>.Count;
                lights[at] = Vector.ConvertToSingle(Vector.AsVectorInt32(low)) - level - lowX * background.SlopeX;
                lights[at + 1] = Vector.ConvertToSingle(Vector.AsVectorInt32(high)) - level - highX * background.SlopeX;
                variances[at] = lowVariance;
                variances[at + 1] = highVariance;
            }
        }
    }

    /// <summary>The index of a pixel given in the image's coordinates.</summary>
    public int IndexOf(int x, int y) => (y - Box.Top) * Stride + x - Box.Left;

    /// <summary>A pixel as the camera gave it.</summary>
    public ushort CountAt(in Image image, int index) => image.Row(Box.Top + index / Stride)[Box.Left + index % Stride];

    public void Ignore(int index) => variance[index] = Ignored;

    public bool IsIgnored(int index) => variance[index] > Ignored / 2;

    /// <summary>Whether all eight neighbours of a pixel are in the window.</summary>
    public bool IsInner(int index) =>
        index >= Stride && index < Stride * (Box.Height - 1) && index % Stride > 0 && index % Stride < Box.Width - 1;

    /// <summary>
    /// Whether a pixel is sharper along a row or a column than any lens can make it: a hot pixel, a bad column or a particle's
    /// track. A Gaussian passes from a sigma of 0.33 pixel.
    /// </summary>
    public bool IsSharp(int index)
    {
        const float LeastShare = 0.075f;
        var x = index % Stride;
        var left = x > 0 ? light[index - 1] : 0;
        var right = x < Box.Width - 1 ? light[index + 1] : 0;
        var above = index >= Stride ? light[index - Stride] : 0;
        var below = index < Stride * (Box.Height - 1) ? light[index + Stride] : 0;
        return Math.Min(Math.Max(left, right), Math.Max(above, below)) < LeastShare * light[index];
    }

    private static Vector<ushort> Padded(ReadOnlySpan<ushort> pixels)
    {
        Span<ushort> lanes = stackalloc ushort[Vector<ushort>.Count];
        pixels.CopyTo(lanes);
        return new Vector<ushort>(lanes);
    }
}
