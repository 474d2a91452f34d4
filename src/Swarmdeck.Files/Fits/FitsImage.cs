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

        var withCountsBytes = axes[0] * axes[1] * (BytesPerPixel + sizeof(ushort));
        MemoryBudget.Require(withCountsBytes, $"An image of {Width} x {Height} pixels", "Cut it, or allow more memory.");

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

    /// <inheritdoc cref="CameraCounts"/>
    public ushort[] ToCounts()
    {
        // Cameras write unsigned counts less 32768, which flipping the top bit puts back.
        if (BitsPerPixel == 16 && scale == 1 && zero == 32768 && blank is null && BitConverter.IsLittleEndian)
        {
            var counts = new ushort[Width * Height];
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(pixels), counts);
            foreach (ref var count in counts.AsSpan())
                count ^= 0x8000;
            return counts;
        }

        return new CameraCounts(Width, Height, Value).ToArray();
    }

    private static bool HasPixels(FitsHeader header)
    {
        if (header.Kind != "IMAGE" && !header.IsCompressedImage)
            return false;
        var axes = header.Axes(header.IsCompressedImage ? "ZNAXIS" : "NAXIS");
        return axes.Length > 0 && !axes.Contains(0);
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
