using System.Text.Json;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files.Tests;

public class FitsImageTests
{
    [Fact]
    public void EveryReferenceHduReadsAsAstropyReadsIt()
    {
        using var reference = JsonDocument.Parse(File.ReadAllText(Checkout.Shared("data/sky/fits/expected.json")));
        var images = 0;
        var files = reference.RootElement.EnumerateObject();
        foreach (var (name, hdu) in files.SelectMany(file => file.Value.EnumerateArray().Select(hdu => (file.Name, hdu))))
        {
            var file = File.ReadAllBytes(Checkout.Shared($"data/sky/fits/{name}"));
            var index = hdu.GetProperty("hdu").GetInt32();
            if (!hdu.TryGetProperty("pixels", out var pixels))
            {
                Assert.StartsWith($"HDU {index} ", Assert.Throws<InputException>(() => Read(file, index)).Message);
                continue;
            }

            var image = Read(file, index);
            var values = Values(image);
            Assert.Equal((hdu.GetProperty("width").GetInt32(), hdu.GetProperty("height").GetInt32()), (image.Width, image.Height));
            Close(hdu.GetProperty("min"), values.Min());
            Close(hdu.GetProperty("max"), values.Max());
            Close(hdu.GetProperty("sum"), values.Sum());
            foreach (var pixel in pixels.EnumerateArray())
                Close(pixel.GetProperty("value"), image[pixel.GetProperty("x").GetInt32(), pixel.GetProperty("y").GetInt32()]);
            if (image.BitsPerPixel == 16)
                Assert.Equal(values.Select(value => (ushort)Math.Round(value)), image.ToCounts());
            images++;
        }

        Assert.Equal(11, images);

        static void Close(JsonElement expected, double actual) =>
            Assert.Equal(expected.GetDouble(), actual, 1e-6 * Math.Abs(expected.GetDouble()));
    }

    [Fact]
    public void TheFirstImageIsTheDefault() =>
        Assert.Equal(1, Read(File.ReadAllBytes(Checkout.Shared("data/sky/fits/o4sp040b0_raw.fits"))).Hdu);

    [Fact]
    public async Task RiceTilesOfEveryDepthAndShape()
    {
        using var folder = new ScratchFolder();
        await Astropy.RunAsync(
            """
            import sys, os, inspect, numpy as np
            from astropy.io import fits
            os.chdir(sys.argv[1])
            tile = 'tile_shape' if 'tile_shape' in inspect.signature(fits.CompImageHDU).parameters else 'tile_size'
            for kind in ('u1', 'i2', 'u2', 'i4'):
                top = np.iinfo(kind)
                data = np.random.default_rng(1).integers(top.min, top.max, (37, 50), dtype=kind)
                data[5:20] = 7
                data[20:30] %= 50
                fits.writeto(kind, data)
                fits.CompImageHDU(data, **{tile: (16, 16)}).writeto(kind + '.fz')
            fits.CompImageHDU(data, compression_type='GZIP_1').writeto('gzip.fz')
            fits.CompImageHDU(data.astype('f4')).writeto('float.fz')
            """,
            folder.Root);

        foreach (var kind in new[] { "u1", "i2", "u2", "i4" })
            Assert.Equal(Values(Open(kind)), Values(Open(kind + ".fz")));
        Assert.Contains("GZIP_1", Assert.Throws<InputException>(() => Open("gzip.fz")).Message);
        Assert.Contains("floating-point", Assert.Throws<InputException>(() => Open("float.fz")).Message);

        FitsImage Open(string name) => Read(File.ReadAllBytes(folder.PathOf(name)));
    }

    [Theory]
    [InlineData(new[] { 100.4f, 3000.6f, float.NaN }, new ushort[] { 100, 3001, 0 })]
    [InlineData(new[] { -10f, 0, 1000 }, new ushort[] { 0, 10, 1010 })]
    [InlineData(new[] { 0, 0.25f, 1 }, new ushort[] { 0, 15000, 60000 })]
    [InlineData(new[] { 0, 1e5f, 1e6f }, new ushort[] { 0, 6000, 60000 })]
    public void CountsKeepTheShapeOfWhatDoesNotFit(float[] values, ushort[] counts) =>
        Assert.Equal(counts, Read(Samples.FloatImage(values)).ToCounts());

    [Fact]
    public void WhatIsUnsupportedIsRefusedByName()
    {
        Assert.Contains("cube of 2 x 2 x 3", Refusal(Samples.FitsImage(8, [2, 2, 3], new byte[12])));
        Assert.Contains("one-dimensional", Refusal(Samples.FitsImage(8, [4], new byte[4])));
        Assert.Contains("BITPIX = 12", Refusal(Samples.FitsImage(12, [2, 2], new byte[8])));
        Assert.Contains("cut short", Refusal(Samples.FitsImage(16, [10_000, 10_000], new byte[8])));
        Assert.Contains("limit", Refusal(Samples.FitsImage(16, [100_000, 100_000], [])));
        Assert.Contains("no image", Refusal(Samples.FitsTable()));
        Assert.Contains("not a FITS file", Refusal(Samples.Utf8("P5 2 2 255")));

        static string Refusal(byte[] file) => Assert.ThrowsAny<InputException>(() => Read(file)).Message;
    }

    private static FitsImage Read(byte[] file, int? hdu = null) => FitsImage.Read(new MemoryStream(file), hdu);

    private static double[] Values(FitsImage image) =>
        [.. Enumerable.Range(0, image.Width * image.Height).Select(i => image[i % image.Width, i / image.Width])];
}
