using System.Runtime.InteropServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.FocalPlane.Simulation;

/// <summary>
/// Draws Gaussian spots with fresh shot noise on one fixed background of sloped stray light, noise and hot pixels.
/// A count is one electron. All levels are assumptions.
/// </summary>
internal sealed class FrameRenderer
{
    /// <summary>A peak of about 20,000 counts.</summary>
    public const double SpotFlux = 290_000;

    // In counts. Stray light is at its least in the first pixel, and rises by so much across the frame each way.
    private const double Bias = 500;
    private const double ReadNoise = 10;
    private const double StrayLight = 100;
    private const double StrayAlongX = 150;
    private const double StrayAlongY = 80;
    private const int CoolestHotPixel = 5000;

    private const int PixelsPerHotPixel = 150_000;
    private const int NoiseSamples = 1 << 16;

    /// <summary>A spot is drawn this far out, beyond which it adds less than a count.</summary>
    private const double ReachSigmas = 5;

    private readonly int width;
    private readonly int height;
    private readonly Random random;
    private readonly byte[] bytes;

    // Unit normal deviates. Each row takes a run from a random place, which is far quicker than drawing them.
    private readonly float[] deviates;

    // What the spots covered, so that the background comes back without touching the rest of the frame.
    private readonly Stack<(int Index, ushort Value)> covered = [];

    public FrameRenderer(int width, int height, int seed, int hotClumps = 0)
    {
        this.width = width;
        this.height = height;
        random = new Random(seed);
        deviates = [.. Normal.Samples(random, 0, 1).Take(NoiseSamples + width).Select(value => (float)value)];
        bytes = new byte[sizeof(ushort) * width * height];
        var pixels = Pixels;
        for (var y = 0; y < height; y++)
        {
            var row = pixels.Slice(y * width, width);
            var run = Deviates(width);
            var left = (float)(StrayLight + StrayAlongY * y / height);
            var step = (float)(StrayAlongX / width);
            for (var x = 0; x < row.Length; x++)
            {
                var light = left + step * x;
                row[x] = (ushort)((float)(Bias + 0.5) + light + run[x] * MathF.Sqrt(light + (float)(ReadNoise * ReadNoise)));
            }
        }

        for (var hot = 0; hot < pixels.Length / PixelsPerHotPixel; hot++)
            pixels[random.Next(pixels.Length)] = (ushort)random.Next(CoolestHotPixel, ushort.MaxValue);
        for (var clump = 0; clump < hotClumps; clump++)
        {
            var corner = random.Next(height - 1) * width + random.Next(width - 1);
            pixels.Slice(corner, 2).Fill(CoolestHotPixel);
            pixels.Slice(corner + width, 2).Fill(CoolestHotPixel);
        }
    }

    public CameraImage Image => new(width, height, bytes);

    public Span<ushort> Pixels => MemoryMarshal.Cast<byte, ushort>(bytes.AsSpan());

    public void Clear()
    {
        while (covered.TryPop(out var pixel))
            Pixels[pixel.Index] = pixel.Value;
    }

    /// <summary>Adds a spot whose centre is on the sensor.</summary>
    public void Draw(Vec2 px, double flux = SpotFlux, double sigmaPx = 1.5)
    {
        var pixels = Pixels;
        var reach = ReachSigmas * sigmaPx;
        var left = Math.Max(0, (int)(px.X - reach));
        var right = Math.Min(width - 1, (int)(px.X + reach) + 1);
        var top = Math.Max(0, (int)(px.Y - reach));
        var bottom = Math.Min(height - 1, (int)(px.Y + reach) + 1);
        Span<double> columns = stackalloc double[right - left + 1];
        for (var x = left; x <= right; x++)
            columns[x - left] = ShareOfPixel(x - px.X, sigmaPx);
        for (var y = top; y <= bottom; y++)
        {
            var rowFlux = flux * ShareOfPixel(y - px.Y, sigmaPx);
            var run = Deviates(columns.Length);
            for (var k = 0; k < columns.Length; k++)
            {
                var index = y * width + left + k;
                var light = rowFlux * columns[k];
                covered.Push((index, pixels[index]));
                pixels[index] = (ushort)Math.Clamp(pixels[index] + light + run[k] * Math.Sqrt(light) + 0.5, 0, ushort.MaxValue);
            }
        }
    }

    private static double ShareOfPixel(double offsetPx, double sigmaPx)
    {
        var scale = 1 / (Constants.Sqrt2 * sigmaPx);
        return Math.Max(0, SpecialFunctions.Erf((offsetPx + 0.5) * scale) - SpecialFunctions.Erf((offsetPx - 0.5) * scale)) / 2;
    }

    private ReadOnlySpan<float> Deviates(int count) => deviates.AsSpan(random.Next(NoiseSamples), count);
}
