using System.Numerics;

namespace Swarmdeck.Files;

/// <summary>
/// Unpacks a tile-compressed image of whole numbers, as <c>fpack</c> writes by default (FITS 4.0, sections 10.1 and 10.4.1).
/// </summary>
internal static class RiceImage
{
    /// <summary>The pixels as an uncompressed HDU would store them.</summary>
    public static byte[] Unpack(FitsFile file, FitsHeader header, int width, int height, int pixelBytes)
    {
        var method = header.Text("ZCMPTYPE");
        if (method is not ("RICE_1" or "RICE_ONE"))
            throw header.Error($"is tile-compressed with {method}; only RICE_1 is supported, so unpack it with funpack");
        if (header.BitsPerPixel("ZBITPIX") is < 0 or 64)
            throw header.Error("has tile-compressed floating-point or 64-bit pixels, which is not supported; unpack it with funpack");
        if (FitsField.Of(header) is not [{ Type: 'P' or 'Q', Width: > 0 } pointer, ..] || header.Text("TTYPE1") != "COMPRESSED_DATA")
            throw header.Error("is tile-compressed, but its first column is not COMPRESSED_DATA");

        var tileWidth = (int)header.Whole("ZTILE1", 1, int.MaxValue, width);
        var tileHeight = (int)header.Whole("ZTILE2", 1, int.MaxValue, 1);
        var across = (width - 1) / tileWidth + 1;
        var down = (height - 1) / tileHeight + 1;
        var blockSize = Parameter(header, "BLOCKSIZE", 32);
        var codedBytes = Parameter(header, "BYTEPIX", 4);
        var rowBytes = header.Whole("NAXIS1", 1, TableLimits.MaxRowLength);
        var tableBytes = rowBytes * header.Whole("NAXIS2", across * down, across * down);
        if (header.DataBytes > FitsImage.MaxBytes)
            throw ContentStream.TooLarge(FitsImage.MaxBytes, "The compressed image");

        // Even a block of equal pixels takes three bits.
        var data = file.Read((int)header.DataBytes);
        if (codedBytes is not (1 or 2 or 4) || tableBytes > data.Length || (long)width * height / blockSize * 3 > 8L * data.Length)
            throw header.Error("has damaged compressed data");

        var heap = data.AsSpan((int)header.Whole("THEAP", 0, data.Length, tableBytes));
        var pixels = new byte[width * height * pixelBytes];
        var values = new int[Math.Min(tileWidth, width) * Math.Min(tileHeight, height)];
        for (var tile = 0; tile < across * down; tile++)
        {
            var half = pointer.Type == 'P' ? 4 : 8;
            var descriptor = data.AsSpan((int)(tile * rowBytes), 2 * half);
            var length = BigEndian.Whole(descriptor[..half]);
            var offset = BigEndian.Whole(descriptor[half..]);
            var left = tile % across * tileWidth;
            var top = tile / across * tileHeight;
            var columns = Math.Min(tileWidth, width - left);
            var rows = Math.Min(tileHeight, height - top);
            if (offset < 0 || length < 0 || length > heap.Length - offset
                || !Decode(heap.Slice((int)offset, (int)length), values.AsSpan(0, columns * rows), blockSize, 8 * codedBytes))
            {
                throw header.Error($"has damaged compressed data in tile {tile + 1}");
            }

            for (var y = 0; y < rows; y++)
                Store(values.AsSpan(y * columns, columns), pixels.AsSpan(((top + y) * width + left) * pixelBytes), pixelBytes);
        }

        return pixels;
    }

    private static int Parameter(FitsHeader header, string name, int fallback) =>
        Enumerable.Range(1, 9).FirstOrDefault(i => header.Text($"ZNAME{i}") == name) is > 0 and var number
            ? (int)header.Whole($"ZVAL{number}", 1, 64)
            : fallback;

    private static void Store(ReadOnlySpan<int> values, Span<byte> pixels, int pixelBytes)
    {
        var next = 0;
        foreach (var value in values)
        {
            for (var shift = 8 * (pixelBytes - 1); shift >= 0; shift -= 8)
                pixels[next++] = (byte)(value >> shift);
        }
    }

    // After the first pixel come blocks of differences, folded to be positive. Each block says how many low bits stand as they
    // are; the rest of each difference is a run of zeros ended by a one. Two codes are special: all equal, and not compressed.
    private static bool Decode(ReadOnlySpan<byte> code, Span<int> values, int blockSize, int valueBits)
    {
        var (codeBits, uncompressed) = valueBits switch { 8 => (3, 6), 16 => (4, 14), _ => (5, 25) };
        var bits = new BitReader(code);
        var last = (int)bits.Take(valueBits);
        for (var start = 0; start < values.Length && !bits.Overran; start += blockSize)
        {
            var split = (int)bits.Take(codeBits) - 1;
            foreach (ref var value in values.Slice(start, Math.Min(blockSize, values.Length - start)))
            {
                var folded = split < 0 ? 0 : split == uncompressed ? bits.Take(valueBits) : (bits.Zeros() << split) | bits.Take(split);
                last += (int)(folded >> 1) ^ -(int)(folded & 1);
                value = valueBits == 16 ? (short)last : last;
            }
        }

        return !bits.Overran;
    }

    private ref struct BitReader(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private int next;

        // The bits not yet taken, at the top.
        private ulong window;
        private int held;

        public bool Overran { get; private set; }

        public uint Take(int count)
        {
            while (held < count)
                Load();
            var value = count == 0 ? 0 : (uint)(window >> (64 - count));
            window = window << count;
            held = held - count;
            return value;
        }

        /// <summary>Takes a run of zeros and the one that ends it.</summary>
        public uint Zeros()
        {
            var run = 0;
            while (window == 0)
            {
                run += held;
                held = 0;
                Load();
            }

            var zeros = BitOperations.LeadingZeroCount(window);
            window = window << (zeros + 1);
            held = held - zeros - 1;
            return (uint)(run + zeros);
        }

        // Past the end it feeds ones, so that no run goes on for ever.
        private void Load()
        {
            Overran |= next == bytes.Length;
            window |= (ulong)(Overran ? byte.MaxValue : bytes[next++]) << (56 - held);
            held += 8;
        }
    }
}
