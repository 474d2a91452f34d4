using System.IO.Compression;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>
/// What a user's file holds, read once from start to end: unpacked if it is gzip, held to a size limit, and with its first bytes
/// on show so that the format can be told by content. The stream beneath it stays open.
/// </summary>
public sealed class ContentStream : Stream
{
    private const int HeadBytes = 256 * 1024;

    private readonly Stream source;
    private readonly byte[] head;
    private long maxBytes;
    private long taken;
    private int headGiven;

    private ContentStream(Stream source, long maxBytes)
    {
        this.source = source;
        this.maxBytes = maxBytes;
        var buffer = new byte[HeadBytes];
        var length = 0;
        while (length < buffer.Length)
        {
            var count = Take(buffer.AsSpan(length));
            if (count == 0)
                break;
            length += count;
        }

        head = buffer[..length];
    }

    /// <summary>The first 256 KiB, or all of a shorter file.</summary>
    public ReadOnlySpan<byte> Head => head;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <param name="stream">The file; one that is already a content stream is returned, with the lower of the two limits.</param>
    /// <param name="maxBytes">The most that it may hold, packed or unpacked.</param>
    public static ContentStream Open(Stream stream, long maxBytes)
    {
        if (stream is ContentStream opened)
        {
            opened.maxBytes = Math.Min(opened.maxBytes, maxBytes);
            return opened;
        }

        if (stream.CanSeek && stream.Length - stream.Position > maxBytes)
            throw TooLarge(maxBytes);

        var content = new ContentStream(stream, maxBytes);
        return content.Head is [0x1F, 0x8B, ..] ? new ContentStream(new Unpacker(content), maxBytes) : content;
    }

    public override int Read(Span<byte> buffer)
    {
        if (headGiven == head.Length)
            return Take(buffer);

        var count = Math.Min(buffer.Length, head.Length - headGiven);
        head.AsSpan(headGiven, count).CopyTo(buffer);
        headGiven += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            (source as Unpacker)?.Dispose();
        base.Dispose(disposing);
    }

    internal static InputTooLargeException TooLarge(long maxBytes, string what = "The file")
    {
        const double BytesPerMiB = 1 << 20;
        var limit = maxBytes >= BytesPerMiB ? $"{maxBytes / BytesPerMiB:0.#} MiB" : $"{maxBytes} bytes";
        return new InputTooLargeException($"{what} is larger than the limit of {limit}.");
    }

    private int Take(Span<byte> buffer)
    {
        try
        {
            var count = source.Read(buffer);
            taken += count;
            if (taken > maxBytes)
                throw TooLarge(maxBytes);
            return count;
        }
        catch (InvalidDataException) when (source is Unpacker)
        {
            throw new InputException("The gzip file is damaged or cut short.");
        }
    }

    private sealed class Unpacker(Stream packed) : GZipStream(packed, CompressionMode.Decompress);
}
