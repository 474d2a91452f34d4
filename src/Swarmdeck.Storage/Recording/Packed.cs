using System.IO.Compression;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Storage.Recording;

/// <summary>Brotli, with a limit on what is unpacked, and one exception for every sort of damage.</summary>
public static class Packed
{
    private const int LargestBytes = 64 << 20;

    public static byte[] OfScene(Scene scene) => Write(writer => JsonSerializer.Serialize(writer.BaseStream, scene, WireJson.Options));

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static Scene ToScene(byte[] content) => Read(content, reader =>
        JsonSerializer.Deserialize<Scene>(reader.BaseStream, WireJson.Options) is
        { RobotIds: not null, States: not null, Channels: not null, Details.ValueKind: not JsonValueKind.Undefined } scene
            ? scene
            : throw new InvalidDataException("A scene is incomplete."));

    internal static byte[] Write(Action<BinaryWriter> write)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        write(writer);
        var plain = ((MemoryStream)writer.BaseStream).ToArray();
        var packed = new byte[BrotliEncoder.GetMaxCompressedLength(plain.Length)];
        BrotliEncoder.TryCompress(plain, packed, out var length, quality: 5, window: 20);
        return packed[..length];
    }

    internal static T Read<T>(byte[] content, Func<BinaryReader, T> read)
    {
        try
        {
            using var brotli = new BrotliStream(new MemoryStream(content), CompressionMode.Decompress);
            using var reader = new BinaryReader(Limited(brotli, LargestBytes));
            return read(reader);
        }
        catch (Exception error)
            when (error is InvalidOperationException or IOException or FormatException or ArgumentException or JsonException)
        {
            throw new InvalidDataException(error.Message);
        }
    }

    internal static MemoryStream Limited(Stream source, long largestBytes)
    {
        var all = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (source.Read(buffer) is > 0 and var length)
        {
            if (all.Length + length > largestBytes)
                throw new InvalidDataException($"It unpacks to more than {largestBytes >> 20} MB.");
            all.Write(buffer, 0, length);
        }

        all.Position = 0;
        return all;
    }
}
