using ICSharpCode.SharpZipLib.BZip2;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Unpacks bzip2. Parallel compressors write many streams end to end, and the library alone would stop after the first.</summary>
internal sealed class Bzip2Stream(ContentStream packed) : ForwardStream
{
    private BZip2InputStream? part;

    /// <summary>"BZh", a block size, and the mark of a block or of the end.</summary>
    public static bool Begins(ReadOnlySpan<byte> head) =>
        head is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', 0x31 or 0x17, 0x41 or 0x72, ..];

    public override int Read(Span<byte> buffer)
    {
        try
        {
            while (!buffer.IsEmpty && (part is not null || packed.HasMore()))
            {
                part ??= new BZip2InputStream(packed) { IsStreamOwner = false };
                var count = part.Read(buffer);
                if (count > 0)
                    return count;
                part.Dispose();
                part = null;
            }

            return 0;
        }
        catch (Exception error) when (error is not InputException)
        {
            // The library answers damage with exceptions of several types.
            throw new InputException("The bzip2 file is damaged or cut short.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            part?.Dispose();
        base.Dispose(disposing);
    }
}
