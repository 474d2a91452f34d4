using System.Buffers.Binary;

namespace Swarmdeck.Files;

/// <summary>Numbers as FITS and VOTable store them, told apart by their length.</summary>
internal static class BigEndian
{
    /// <summary>One byte is unsigned; two, four and eight are signed.</summary>
    public static long Whole(ReadOnlySpan<byte> bytes) => bytes.Length switch
    {
        1 => bytes[0],
        2 => BinaryPrimitives.ReadInt16BigEndian(bytes),
        4 => BinaryPrimitives.ReadInt32BigEndian(bytes),
        _ => BinaryPrimitives.ReadInt64BigEndian(bytes),
    };

    public static double Real(ReadOnlySpan<byte> bytes) =>
        bytes.Length == 4 ? BinaryPrimitives.ReadSingleBigEndian(bytes) : BinaryPrimitives.ReadDoubleBigEndian(bytes);
}
