using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>A two-dimensional FITS image. x runs along NAXIS1, and (0, 0) is the first stored pixel.</summary>
public sealed class FitsImage
{
    public const long MaxPixels = 1 << 28;
    public const long MaxBytes = 1L << 30;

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
        this.pixels = header.IsCompressedImage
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
    public double this[int x, int y] =>
        (uint)x < Width && (uint)y < Height ? Value(y * Width + x) : throw new ArgumentOutOfRangeException(nameof(x), "Outside the image.");

    /// <param name="stream">A FITS file, gzipped or not.</param>
    /// <param name="hdu">Which HDU, counted from 0; by default the first that holds an image.</param>
    public static FitsImage Read(Stream stream, int? hdu = null)
    {
        using var content = ContentStream.Open(stream, TableLimits.MaxBytes);
        var file = new FitsFile(content);
        var count = 0;
        for (; file.Next() is { } header; count++)
        {
            var hasPixels = (header.Kind == "IMAGE" || header.IsCompressedImage)
                && header.Axes(header.IsCompressedImage ? "ZNAXIS" : "NAXIS") is { Length: > 0 } axes && !axes.Contains(0);
            if (hasPixels && (hdu ?? count) == count)
                return new FitsImage(file, header);
            if (hdu == count)
                throw header.Error(header.IsTable ? "is a table, not an image" : "holds no image");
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
        if (BitsPerPixel == 16 && scale == 1 && zero == 32768 && blank is null && BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(pixels), counts);
            foreach (ref var count in counts.AsSpan())
                count ^= 0x8000;
            return counts;
        }

        var low = 0.0;
        var high = 0.0;
        var whole = true;
        for (var i = 0; i < counts.Length; i++)
        {
            var value = Value(i);
            if (double.IsFinite(value))
            {
                low = Math.Min(low, value);
                high = Math.Max(high, value);
                whole = whole && double.IsInteger(value);
            }
        }

        // Stretching stops short of the top, so that the brightest spot is not taken for a saturated one.
        const double Faint = 256, Stretched = 60000;
        var gain = high - low > ushort.MaxValue || (!whole && high - low < Faint) ? Stretched / (high - low) : 1;
        for (var i = 0; i < counts.Length; i++)
            counts[i] = Value(i) is var value && double.IsFinite(value) ? (ushort)Math.Round((value - low) * gain) : default;
        return counts;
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
