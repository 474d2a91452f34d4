using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

public sealed class SpotFinderTests
{
    [Fact]
    public void FullFrameIsCentroidedNearTheNoiseLimitWithoutAllocating()
    {
        var spec = new MetrologyCameraSpec();
        var camera = new SimulatedCamera(spec, 7);
        Vec2[] lights = [.. Enumerable.Range(0, 917).Select(k => Vec2.FromDegrees(137.508 * k) * 170 * Math.Sqrt(k / 917.0))];
        var finder = new SpotFinder(spec.WidthPx, spec.HeightPx);
        var pixels = camera.Render(lights).Pixels;
        var spots = finder.Find(pixels).ToArray();

        Assert.Equal(lights.Length, spots.Length);
        var meanSquare = lights.Select(camera.PixelOf).Average(at => spots.Min(spot => (spot.AtPx - at).LengthSquared));
        Assert.InRange(Math.Sqrt(meanSquare), 0.003, 0.005);
        Assert.DoesNotContain(spots, spot => spot.Blended || spot.Saturated || spot.AtEdge);
        Assert.Equal(1, spots.Average(spot => spot.Flux) / FrameRenderer.SpotFlux, 0.005);

        var before = GC.GetAllocatedBytesForCurrentThread();
        finder.Find(pixels);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(finder.Find(camera.Render([]).Pixels).IsEmpty);
    }

    [Theory]
    [InlineData(0.5, 20_000, 0.03)]
    [InlineData(0.8, 20_000, 0.02)]
    [InlineData(1.5, 150, 0.4)]
    [InlineData(1.5, 1000, 0.08)]
    [InlineData(4, 20_000, 0.02)]
    [InlineData(6, 150, 0.4)]
    [InlineData(10, 2000, 0.05)]
    public void SpotsOfAnySizeAndBrightnessNeedNoTuning(double sigma, double peak, double withinPx)
    {
        var picture = new Picture(801, 603);
        picture.Tiles((int)(30 + 16 * sigma)).ForEach(at => picture.Spot(at, sigma, peak));
        picture.AssertFound(picture.Find(), withinPx);
    }

    [Theory]
    [InlineData("disc")]
    [InlineData("ring")]
    [InlineData("halo")]
    public void SpotsNeedNotBeGaussian(string shape)
    {
        Func<double, double> profile = shape switch
        {
            "disc" => r => 20_000 / (1 + Math.Exp(3 * (r - 6))),
            "ring" => r => 20_000 * Math.Exp(-(r - 6) * (r - 6) / 4),
            _ => r => 20_000 * Math.Pow(1 + r * r / 6, -2.5),
        };
        var picture = new Picture(800, 600);
        picture.Tiles(100).ForEach(at => picture.Spot(at, 40, profile));
        var spots = picture.Find();
        picture.AssertFound(spots, 0.03);
        Assert.DoesNotContain(spots, spot => spot.Blended || spot.Saturated);
    }

    [Theory]
    [InlineData("slope")]
    [InlineData("glare")]
    [InlineData("step")]
    public void UnevenBackgroundNeitherMovesNorMakesSpots(string shape)
    {
        var picture = new Picture(1000, 700).Glow((x, y) => shape switch
        {
            "slope" => 15 * x + 10 * y,
            "glare" => Picture.Gaussian(200, 4000)(double.Hypot(x - 400, y - 300)),
            _ => x < 480 ? 0 : 300,
        });
        Assert.Empty(picture.Find());
        picture.Tiles(100).ForEach(at => picture.Spot(at));
        picture.AssertFound(picture.Find(), 0.04);
    }

    [Fact]
    public void HotPixelsPairsAndColumnsAreNotSpots()
    {
        var picture = new Picture(600, 600).Glow((x, _) => x == 301 ? 3000 : 0);
        foreach (var (x, y) in picture.Tiles(20))
        {
            picture.Hot((int)x, (int)y, 100 * Math.Pow(600, picture.Random.NextDouble()));
            picture.Hot((int)x + picture.Random.Next(2), (int)y + picture.Random.Next(2), 5000);
        }

        Assert.Empty(picture.Find());
    }

    [Theory]
    [InlineData(20_000, 0.025)]
    [InlineData(1500, 0.12)]
    public void HotPixelInsideASpotDoesNotPullIt(double peak, double withinPx)
    {
        var picture = new Picture(900, 900);
        foreach (var at in picture.Tiles(36))
        {
            picture.Spot(at, peak: peak);
            picture.Hot((int)at.X + picture.Random.Next(-6, 8), (int)at.Y + picture.Random.Next(-6, 8),
                300 * Math.Pow(200, picture.Random.NextDouble()));
        }

        picture.AssertFound(picture.Find(), withinPx);
    }

    [Theory]
    [InlineData(80_000, 65_535)]
    [InlineData(1_000_000, 65_535)]
    [InlineData(20_000, 4095)]
    public void SaturatedSpotsAreFlaggedAndFittedByTheirWings(double peak, double clip)
    {
        var picture = new Picture(600, 400);
        picture.Tiles(50).ForEach(at => picture.Spot(at, peak: peak));
        var spots = picture.Find(clip);
        picture.AssertFound(spots, 0.03);
        Assert.All(spots, spot => Assert.True(spot is { Saturated: true, Blended: false }));
    }

    [Theory]
    [InlineData(5, 20_000)]
    [InlineData(7, 4000)]
    [InlineData(9, 20_000)]
    public void BlendedSpotsAreSplitAndFlagged(double apartPx, double secondPeak)
    {
        var picture = new Picture(600, 400);
        picture.Tiles(60).ForEach(at =>
            picture.Spot(at).Spot(at + Vec2.FromDegrees(360 * picture.Random.NextDouble()) * apartPx, peak: secondPeak));
        var spots = picture.Find();
        picture.AssertFound(spots, 0.05);
        Assert.All(spots, spot => Assert.True(spot.Blended));
    }

    [Fact]
    public void SpotsTooCloseToSplitAreFlagged() =>
        Assert.True(Assert.Single(new Picture(100, 100).Spot(new Vec2(50, 50)).Spot(new Vec2(52, 51.5)).Find()).Blended);

    [Fact]
    public void SpotsCutByTheEdgeAreFlagged()
    {
        var picture = new Picture(131, 77).Spot(new Vec2(0.7, 30)).Spot(new Vec2(60, 1.2)).Spot(new Vec2(129.4, 75.1));
        var spots = picture.Find();
        picture.AssertFound(spots, 0.1);
        Assert.All(spots, spot => Assert.True(spot.AtEdge));
    }

    [Fact]
    public void DarkFrameRemovesAFixedPattern()
    {
        var picture = new Picture(333, 301).Glow((x, y) => (x % 37 == 0 ? 2000 : 0) + (x / 2 % 40 == 9 && y / 2 % 40 == 9 ? 9000 : 0));
        var dark = picture.Expose();
        picture.Tiles(36).ForEach(at => picture.Spot(at));
        var finder = new SpotFinder(333, 301);
        var frame = picture.Expose();

        finder.UseDarkFrame(dark);
        picture.AssertFound(finder.Find(frame).ToArray(), 0.04);
        finder.UseDarkFrame([]);
        Assert.NotEqual(picture.Truth.Count, finder.Find(frame).Length);
    }

    [Fact]
    public void AnyPixelsOfAnySizeGiveOnlySpotsInTheImage()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 400; trial++)
        {
            var width = random.Next(1, trial % 3 == 0 ? 6 : 150);
            var height = random.Next(1, 150);
            var share = random.NextDouble();
            var bright = trial % 2 == 0 ? 65_535 : 1;
            ushort[] pixels = [.. Enumerable.Range(0, width * height)
                .Select(_ => (ushort)(random.NextDouble() < share * share ? random.Next(bright, 65_536) : 0))];
            Assert.All(new SpotFinder(width, height).Find(pixels).ToArray(), spot =>
            {
                Assert.InRange(spot.XPx, -0.5, width - 0.5);
                Assert.InRange(spot.YPx, -0.5, height - 0.5);
                Assert.InRange(spot.Flux, 1, 1e12);
            });
        }
    }

    [Fact]
    public void StarsOfARealClusterAreFoundOnTheirPeaks()
    {
        using var file = File.OpenRead(Checkout.Shared("data/sky/fits/m13.fits"));
        var image = FitsImage.Read(file);
        var spots = new SpotFinder(image.Width, image.Height).Find(image.ToCounts()).ToArray();
        Assert.InRange(spots.Length, 100, 600);

        var pixels = Enumerable.Range(0, image.Width * image.Height).Select(pixel => new Vec2(pixel % image.Width, pixel / image.Width));
        var brightest = pixels.MaxBy(at => image[(int)at.X, (int)at.Y]);
        Assert.Contains(spots, spot => spot.AtPx.DistanceTo(brightest) < 1);
    }

    [Fact]
    public void FrameOfTheWrongSizeIsRefused()
    {
        Assert.Contains("10 x 20", Assert.Throws<InputException>(() => { new SpotFinder(10, 20).Find(new ushort[199]); }).Message);
        Assert.Contains("dark frame", Assert.Throws<InputException>(() => new SpotFinder(10, 20).UseDarkFrame(new ushort[1])).Message);
        Assert.Contains("width", Assert.Throws<InputException>(() => new SpotFinder(0, 20)).Message);
    }

    [Theory]
    [InlineData("one-bad-pixel.fits")]
    [InlineData("nan-column.fits")]
    public void AFlawInAFloatingPointFrameNeitherHidesNorSplitsItsSpot(string name)
    {
        using var file = File.OpenRead(Checkout.Shared($"data/cases/sky/{name}"));
        var image = FitsImage.Read(file);

        var spot = Assert.Single(new SpotFinder(image.Width, image.Height).Find(image.ToCounts()).ToArray());

        Assert.InRange(spot.AtPx.DistanceTo(new Vec2(30.3, 33.6)), 0, 0.05);
    }
}
