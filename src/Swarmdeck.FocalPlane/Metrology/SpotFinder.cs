using System.Runtime.InteropServices;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology.Centroiding;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>
/// Finds and centroids the spots in 16-bit images of one size, with nothing to tune. One vectorised pass compares each pixel
/// with a threshold that follows the background, and each blob is fitted as soon as it ends, while it is still in the cache.
/// Allocates only for a frame with more or larger spots than any before. Not thread-safe.
/// </summary>
public sealed class SpotFinder
{
    public const int MostSidePx = 65_536;
    public const int MostPixels = 1 << 29;

    private readonly int width;
    private readonly int height;
    private readonly Background background;
    private readonly BlobScanner scanner;
    private readonly BlobMeter meter = new();
    private readonly List<Spot> spots = [];
    private DarkFrame? dark;

    public SpotFinder(int width, int height)
    {
        this.width = (int)Require.InRange(width, 1, MostSidePx, "The image's width");
        this.height = (int)Require.InRange(height, 1, MostSidePx, "The image's height");
        Require.InRange((double)width * height, 1, MostPixels, "The number of pixels in the image");
        background = new Background(width, height);
        scanner = new BlobScanner(width);
    }

    /// <summary>The count at which the sensor clips. A flat top of five pixels or more is recognised at any level.</summary>
    public ushort Saturation { get; init; } = ushort.MaxValue;

    /// <summary>Takes a frame made with the lights off away from every later one. An empty span ends that.</summary>
    public void UseDarkFrame(ReadOnlySpan<ushort> pixels) => dark = pixels.IsEmpty ? null : new DarkFrame(Sized(pixels, "dark frame"));

    /// <summary>The spots in an image stored row by row, roughly from the first row to the last. Valid until the next call.</summary>
    public ReadOnlySpan<Spot> Find(ReadOnlySpan<ushort> pixels)
    {
        pixels = Sized(pixels, "frame");
        var image = dark is null
            ? new Image(pixels, width, height, Saturation)
            : new Image(dark.TakeFrom(pixels, Saturation), width, height, ushort.MaxValue);
        background.Measure(image);
        spots.Clear();

        // One row past the last ends the blobs that touch it.
        for (var y = 0; y <= height; y++)
        {
            scanner.Scan(y, y < height ? image.Row(y) : [], background.Thresholds(y));
            while (scanner.TakeEnded() is [_, ..] blob)
                meter.Measure(image, blob, background, spots);
        }

        return CollectionsMarshal.AsSpan(spots);
    }

    private ReadOnlySpan<ushort> Sized(ReadOnlySpan<ushort> pixels, string what)
    {
        if (pixels.Length != width * height)
            throw new InputException($"The {what} must have {width} x {height} pixels, not {pixels.Length} in all.");
        return pixels;
    }
}
