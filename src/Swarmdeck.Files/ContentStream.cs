using System.IO.Compression;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>
/// What a user's file holds, read once from start to end: unpacked if it is gzip or bzip2, held to a size limit, and with its
/// first bytes on show so that the format can be told by content. The stream beneath it stays open.
/// </summary>
public sealed class ContentStream : ForwardStream
{
    private const int HeadBytes = 256 * 1024;

    private const int RefillBytes = 64 * 1024;

    private readonly Stream source;
    private readonly byte[] head;
    private long maxBytes;
    private long taken;
    private byte[]? refill;

    /// <summary>Taken from the source, and not yet given out.</summary>
    private ArraySegment<byte> ahead;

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
        ahead = head;
    }

    /// <summary>The first 256 KiB, or all of a shorter file.</summary>
    public ReadOnlySpan<byte> Head => head;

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
        return content.Head switch
        {
            [0x1F, 0x8B, ..] => new ContentStream(new Unpacker(content), maxBytes),
            var head when Bzip2Stream.Begins(head) => new ContentStream(new Bzip2Stream(content), maxBytes),
            _ => content,
        };
    }

    public override int Read(Span<byte> buffer)
    {
        if (ahead.Count == 0)
            return Take(buffer);

        var count = Math.Min(buffer.Length, ahead.Count);
        ahead.AsSpan(0, count).CopyTo(buffer);
        ahead = ahead[count..];
        return count;
    }

    public override int ReadByte()
    {
        if (!HasMore())
            return -1;
        var next = ahead[0];
        ahead = ahead[1..];
        return next;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && source is Unpacker or Bzip2Stream)
            source.Dispose();
        base.Dispose(disposing);
    }

    internal static InputTooLargeException TooLarge(long maxBytes, string what = "The file")
    {
        const double BytesPerMiB = 1 << 20;
        var limit = maxBytes >= BytesPerMiB ? $"{maxBytes / BytesPerMiB:0.#} MiB" : $"{maxBytes} bytes";
        return new InputTooLargeException($"{what} is larger than the limit of {limit}.");
    }

    internal bool HasMore()
    {
        if (ahead.Count == 0)
        {
            refill ??= new byte[RefillBytes];
            ahead = new ArraySegment<byte>(refill, 0, Take(refill));
        }

        return ahead.Count > 0;
    }

    /// <summary>The whole file, for a format that is read from its end. One that cannot seek is copied to a temporary file.</summary>
    /// <param name="isCopy">Whether the caller must dispose of it.</param>
    internal Stream Seekable(out bool isCopy)
    {
        isCopy = !source.CanSeek || source.Position != taken;
        if (!isCopy)
            return source;

        var copy = File.Create(Path.GetTempFileName(), RefillBytes, FileOptions.DeleteOnClose);
        try
        {
            CopyTo(copy);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private int Take(Span<byte> buffer)
    {
        Checkpoint.Pass();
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
