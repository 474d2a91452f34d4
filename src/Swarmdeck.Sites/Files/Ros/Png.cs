using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using StbImageSharp;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// Reads a PNG of any colour type. The library would unpack whatever it is given, so the file is first shown to hold what its header
/// says, and that to be within the limits.
/// </summary>
internal static class Png
{
    /// <summary>The most pixels, at four bytes each.</summary>
    private const int MostUnpackedBytes = 256 << 20;

    // A chunk is a length, a type, its data and a checksum. The header's data begin with the width, height, depth and colour type.
    private const int FirstChunk = 8;
    private const int ChunkHead = 8;
    private const int ChunkTail = 4;
    private const int HeaderLength = 13;

    /// <summary>
    /// Each row of each of the seven passes of an interlaced image has a byte for its filter, and may end in a part of one.
    /// </summary>
    private const int MostExtraBytesPerRow = 14;

    public static bool Begins(byte[] file) => file is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    public static MapImage Read(byte[] file)
    {
        try
        {
            RequireModest(file);
            return InGrey(ImageResult.FromMemory(file, ColorComponents.GreyAlpha));
        }
        catch (Exception error) when (error is InvalidOperationException or InvalidDataException or IOException)
        {
            throw Damaged();
        }
    }

    private static InputException Damaged() => new("The map's PNG image is damaged or cut short.");

    private static void RequireModest(byte[] file)
    {
        var chunks = ChunksOf(file);
        if (chunks is not [("IHDR", { Count: HeaderLength } header), ..] || chunks.Exists(chunk => chunk.Type == "CgBI"))
            throw Damaged();

        var width = BinaryPrimitives.ReadUInt32BigEndian(header);
        var height = BinaryPrimitives.ReadUInt32BigEndian(header[4..]);
        MapImage.RequireWithinLimit(width, height);
        var channels = header[9] switch
        {
            2 => 3,
            4 => 2,
            6 => 4,
            _ => 1,
        };
        var pixelBytes = (long)width * height * channels * header[8] / 8;
        if (pixelBytes > MostUnpackedBytes)
            throw new InputTooLargeException($"Unpacked, the map's image is over {MostUnpackedBytes >> 20} MB. Save it in 8-bit grey.");

        using var packed = new MemoryStream();
        foreach (var (_, data) in chunks.Where(chunk => chunk.Type == "IDAT"))
            packed.Write(data);
        packed.Position = 0;
        if (width * height == 0 || UnpacksToMoreThan(pixelBytes + MostExtraBytesPerRow * (long)height, packed))
            throw Damaged();
    }

    private static List<(string Type, ArraySegment<byte> Data)> ChunksOf(byte[] file)
    {
        var chunks = new List<(string Type, ArraySegment<byte> Data)>();
        var offset = FirstChunk;
        while (chunks is not [.., ("IEND", _)])
        {
            var room = file.Length - offset - ChunkHead - ChunkTail;
            var length = room < 0 ? -1 : BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(offset));
            if (length < 0 || length > room)
                throw Damaged();
            chunks.Add((Encoding.Latin1.GetString(file, offset + 4, 4), new(file, offset + ChunkHead, length)));
            offset += ChunkHead + length + ChunkTail;
        }
        return chunks;
    }

    private static bool UnpacksToMoreThan(long mostBytes, Stream packed)
    {
        using var unpacked = new ZLibStream(packed, CompressionMode.Decompress);
        var buffer = new byte[1 << 16];
        var total = 0L;
        while (total <= mostBytes && unpacked.Read(buffer) is > 0 and var count)
            total += count;
        return total > mostBytes;
    }

    private static MapImage InGrey(ImageResult image)
    {
        var shades = new byte[image.Width * image.Height];
        bool[]? transparent = null;
        for (var pixel = 0; pixel < shades.Length; pixel++)
        {
            shades[pixel] = image.Data[2 * pixel];
            if (image.Data[2 * pixel + 1] == byte.MaxValue)
                continue;
            transparent ??= new bool[shades.Length];
            transparent[pixel] = true;
        }
        return new MapImage(image.Width, image.Height, shades) { Transparent = transparent };
    }
}
