using System.Buffers.Binary;

namespace Swarmdeck.Core.Remote;

/// <summary>What opens a binary message that holds a camera frame. It and the pixels that follow are little-endian.</summary>
/// <param name="CommandId">Of the command whose reply comes next.</param>
internal readonly record struct ImageHeader(int Width, int Height, long CommandId)
{
    public const int Bytes = 20;

    /// <summary>The largest sensor that a camera's settings allow.</summary>
    private const int MostSidePx = 12_000;

    /// <summary>No JSON text begins so.</summary>
    private static ReadOnlySpan<byte> Mark => "SWDF"u8;

    public static bool Opens(ReadOnlySpan<byte> message) => message.Length >= Bytes && message.StartsWith(Mark);

    /// <exception cref="DriverException">The frame is empty or too large.</exception>
    public static ImageHeader Read(ReadOnlySpan<byte> message)
    {
        var width = BinaryPrimitives.ReadUInt32LittleEndian(message[4..]);
        var height = BinaryPrimitives.ReadUInt32LittleEndian(message[8..]);
        if (width is 0 or > MostSidePx || height is 0 or > MostSidePx)
            throw new DriverException($"A frame must have 1 to {MostSidePx} pixels on each side, not {width} x {height}.");
        return new ImageHeader((int)width, (int)height, BinaryPrimitives.ReadInt64LittleEndian(message[12..]));
    }

    public byte[] ToBytes()
    {
        var bytes = new byte[Bytes];
        Mark.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(4), Width);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(8), Height);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(12), CommandId);
        return bytes;
    }
}
