using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>A two-dimensional FITS image. x runs along NAXIS1, and (0, 0) is the first stored pixel.</summary>
public sealed class FitsImage
{
    public const long MaxPixels = 1 << 28;
    public const long MaxBytes = 1L << 30;

    /// <summary>A floating-point image with a smaller range than this would lose too much by rounding.</summary>
    private const double FaintRange = 256;

    /// <summary>Stretching stops short of the top, so that the brightest spot is not taken for a saturated one.</summary>
    private const double StretchedRange = 60000;

    // Big-endian, as FITS stores them.
    private readonly byte[] pixels;
    private readonly double scale;
    private readonly double zero;
    private readonly long? blank;

    private FitsImage(FitsFile file, FitsHeader header)
    {
        var prefix = header.IsCompressedImage ? "Z" : "";
        var axes = header.Axes(prefix + "NAXIS");
        if (axes.Length < 2 || axes.Skip(2).Any(axis => axis != 1))
        {
            var shape = axes.Length < 2 ? "one-dimensional array" : "cube";
            throw header.Error($"is a {shape} of {string.Join(" x ", axes)} values; only two-dimensional images are supported");
        }

        Hdu = header.Index;
        Width = (int)axes[0];
        Height = (int)axes[1];
        BitsPerPixel = header.BitsPerPixel(prefix + "BITPIX");
        if (axes[0] * axes[1] > MaxPixels || axes[0] * axes[1] * BytesPerPixel > MaxBytes)
            throw new InputTooLargeException($"The image has {Width} x {Height} pixels; the limit is {MaxPixels} pixels and 1 GiB.");

        scale = header.Number("BSCALE") ?? 1;
        zero = header.Number("BZERO") ?? 0;
        blank = BitsPerPixel > 0 ? header.Whole("ZBLANK") ?? header.Whole("BLANK") : null;
        pixels = header.IsCompressedImage
            ? RiceImage.Unpack(file, header, Width, Height, BytesPerPixel)
            : file.Read(Width * Height * BytesPerPixel);
    }

    /// <summary>The HDU that it came from; 0 is the primary one.</summary>
    public int Hdu { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>BITPIX: negative for floating point.</summary>
    public int BitsPerPixel { get; }

    private int BytesPerPixel => Math.Abs(BitsPerPixel) / 8;

    /// <summary>A pixel's value after BSCALE and BZERO; NaN where it is blank.</summary>
    public double this[int x, int y]
    {
        get
        {
            if ((uint)x >= Width || (uint)y >= Height)
                throw new ArgumentOutOfRangeException(nameof(x), "Outside the image.");
            return Value(y * Width + x);
        }
    }

    /// <param name="stream">A FITS file, gzipped or not.</param>
    /// <param name="hdu">Which HDU, counted from 0; by default the first that holds an image.</param>
    public static FitsImage Read(Stream stream, int? hdu = null)
    {
        using var content = ContentStream.Open(stream, TableLimits.MaxBytes);
        var file = new FitsFile(content);
        var count = 0;
        while (file.Next() is { } header)
        {
            if (HasPixels(header) && (hdu is null || hdu == header.Index))
                return new FitsImage(file, header);
            if (hdu == header.Index)
                throw header.Error(header.IsTable ? "is a table, not an image" : "holds no image");
            count++;
        }

        throw new InputException(hdu is null
            ? "The FITS file holds no image, only tables or empty HDUs."
            : $"The FITS file has no HDU {hdu}; its HDUs are 0 to {count - 1}.");
    }

    /// <summary>
    /// The pixels row by row as camera counts. Values are kept, rounded, where they fit 0 to 65535. An image with negative or larger
    /// values, or a floating-point one too faint to round, is shifted and scaled to fit, which moves no centroid. Blanks become 0.
    /// </summary>
    public ushort[] ToCounts()
    {
        var counts = new ushort[Width * Height];

        // Cameras write unsigned counts less 32768, which flipping the top bit puts back.
        if (BitsPerPixel == 16 && scale == 1 && zero == 32768 && blank is null && BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(pixels), counts);
            foreach (ref var count in counts.AsSpan())
                count ^= 0x8000;
            return counts;
        }

        var (low, high, allWhole) = FindRange();
        var range = high - low;
        var needsScaling = range > ushort.MaxValue || (!allWhole && range < FaintRange);
        var gain = needsScaling ? StretchedRange / range : 1;
        for (var i = 0; i < counts.Length; i++)
        {
            var value = Value(i);
            if (double.IsFinite(value))
                counts[i] = (ushort)Math.Round((value - low) * gain);
        }

        return counts;
    }

    private static bool HasPixels(FitsHeader header)
    {
        if (header.Kind != "IMAGE" && !header.IsCompressedImage)
            return false;
        var axes = header.Axes(header.IsCompressedImage ? "ZNAXIS" : "NAXIS");
        return axes.Length > 0 && !axes.Contains(0);
    }

    /// <summary>The range of the finite values, widened to take in zero, and whether all are whole numbers.</summary>
    private (double Low, double High, bool AllWhole) FindRange()
    {
        var low = 0.0;
        var high = 0.0;
        var allWhole = true;
        for (var i = 0; i < Width * Height; i++)
        {
            var value = Value(i);
            if (!double.IsFinite(value))
                continue;
            low = Math.Min(low, value);
            high = Math.Max(high, value);
            allWhole = allWhole && double.IsInteger(value);
        }

        return (low, high, allWhole);
    }

    private double Value(int index)
    {
        var bytes = pixels.AsSpan(index * BytesPerPixel, BytesPerPixel);
        if (BitsPerPixel < 0)
            return zero + scale * BigEndian.Real(bytes);

        var stored = BigEndian.Whole(bytes);
        return stored == blank ? double.NaN : zero + scale * stored;
    }
}
