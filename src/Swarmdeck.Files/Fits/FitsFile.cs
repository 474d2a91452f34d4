using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Walks forwards through the HDUs of a FITS file.</summary>
internal sealed class FitsFile
{
    private const int MostHeaderBlocks = 3000;
    private const int MostHdus = 10_000;

    private readonly ContentStream content;
    private readonly byte[] block = new byte[FitsHeader.BlockBytes];
    private int index = -1;
    private long dataLeft;
    private int padding;

    public FitsFile(ContentStream content)
    {
        if (!Begins(content.Head))
            throw new InputException("This is not a FITS file: it does not begin with 'SIMPLE  ='.");
        this.content = content;
    }

    public static bool Begins(ReadOnlySpan<byte> head) => head.StartsWith("SIMPLE  ="u8);

    /// <summary>Passes over what is left of this HDU and reads the next header; null at the end of the file.</summary>
    public FitsHeader? Next()
    {
        Skip(dataLeft);

        // Many writers leave out the last padding.
        content.ReadAtLeast(block.AsSpan(0, padding), padding, throwOnEndOfStream: false);
        padding = 0;
        var length = content.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        if (index >= 0 && !block.AsSpan(0, length).StartsWith("XTENSION"u8))
            return null;
        index++;
        if (index == MostHdus)
            throw new InputTooLargeException($"The FITS file has more than {MostHdus} HDUs.");

        var header = new FitsHeader(index);
        for (var blocks = 0; blocks < MostHeaderBlocks && length == block.Length; blocks++)
        {
            for (var card = 0; card < length; card += FitsHeader.CardBytes)
            {
                if (header.Add(block.AsSpan(card, FitsHeader.CardBytes)))
                    continue;
                dataLeft = header.DataBytes;
                padding = (int)(FitsHeader.Padded(dataLeft) - dataLeft);
                return header;
            }

            length = content.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        }

        throw header.Error("has a header that is cut short or has no END card");
    }

    /// <summary>Fills a buffer with the next bytes of this HDU's data.</summary>
    public void Read(Span<byte> buffer)
    {
        if (buffer.Length > dataLeft || content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) < buffer.Length)
            throw new InputException($"The FITS file is cut short: HDU {index} has less data than its header says.");
        dataLeft -= buffer.Length;
    }

    /// <summary>The next bytes of data. Memory grows as they arrive, so that a false header costs nothing.</summary>
    public byte[] Read(int count)
    {
        var bytes = Array.Empty<byte>();
        while (bytes.Length < count)
        {
            var have = bytes.Length;
            Array.Resize(ref bytes, (int)Math.Min(count, Math.Max(1 << 20, 8L * have)));
            Read(bytes.AsSpan(have));
        }

        return bytes;
    }

    private void Skip(long count)
    {
        for (var left = count; left > 0; left -= block.Length)
            Read(block.AsSpan(0, (int)Math.Min(left, block.Length)));
    }
}
