using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

/// <summary>A small test image with shot noise and read noise, drawn without the simulator's code.</summary>
internal sealed class Picture(int width, int height, int seed = 1)
{
    private const double Bias = 500, ReadNoise = 10;

    private readonly double[] light = new double[width * height];

    public Random Random { get; } = new(seed);

    public List<Vec2> Truth { get; } = [];

    public static Func<double, double> Gaussian(double sigma, double peak) => r => peak * Math.Exp(-r * r / (2 * sigma * sigma));

    public Picture Glow(Func<int, int, double> level)
    {
        for (var pixel = 0; pixel < light.Length; pixel++)
            light[pixel] += level(pixel % width, pixel / width);
        return this;
    }

    /// <summary>Adds a round spot, averaged over 4 x 4 points in each pixel.</summary>
    public Picture Spot(Vec2 at, double reach, Func<double, double> profile)
    {
        Truth.Add(at);
        for (var y = Math.Max(0, (int)(at.Y - reach)); y < Math.Min(height, at.Y + reach + 1); y++)
        {
            for (var x = Math.Max(0, (int)(at.X - reach)); x < Math.Min(width, at.X + reach + 1); x++)
            {
                for (var k = 0; k < 16; k++)
                    light[y * width + x] += profile(at.DistanceTo(new Vec2(x + (k % 4 - 1.5) / 4, y + (k / 4 - 1.5) / 4))) / 16;
            }
        }

        return this;
    }

    public Picture Spot(Vec2 at, double sigma = 1.5, double peak = 20_000) => Spot(at, 6 * sigma, Gaussian(sigma, peak));

    /// <summary>The middles of square tiles, each moved by up to a pixel.</summary>
    public List<Vec2> Tiles(int pitch) => [.. Enumerable.Range(0, width / pitch * (height / pitch)).Select(tile =>
        new Vec2(tile % (width / pitch) + 0.5, tile / (width / pitch) + 0.5) * pitch + new Vec2(Random.NextDouble(), Random.NextDouble()))];

    public void Hot(int x, int y, double counts) => light[y * width + x] += counts;

    public ushort[] Expose(double clip = ushort.MaxValue) => Array.ConvertAll(light, mean =>
        (ushort)Math.Clamp(Math.Round(Bias + Normal.Sample(Random, mean, Math.Sqrt(mean + ReadNoise * ReadNoise))), 0, clip));

    public Spot[] Find(double clip = ushort.MaxValue) => new SpotFinder(width, height).Find(Expose(clip)).ToArray();

    /// <summary>Asserts that there is one spot for each that was drawn, and no other.</summary>
    public void AssertFound(Spot[] spots, double withinPx)
    {
        Assert.Equal(Truth.Count, spots.Length);
        Assert.InRange(Truth.Max(at => spots.Min(spot => spot.AtPx.DistanceTo(at))), 0, withinPx);
    }
}
