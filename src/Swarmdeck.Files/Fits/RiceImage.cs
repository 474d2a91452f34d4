namespace Swarmdeck.Files;

/// <summary>
/// Unpacks a tile-compressed image of whole numbers, as <c>fpack</c> writes by default (FITS 4.0, sections 10.1 and 10.4.1).
/// </summary>
internal static class RiceImage
{
    /// <summary>The pixels as an uncompressed HDU would store them.</summary>
    public static byte[] Unpack(FitsFile file, FitsHeader header, int width, int height, int pixelBytes)
    {
        var pointerBytes = RequireSupported(header);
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

        // Even a block of equal pixels takes three bits, so a false header cannot ask for much more memory than its file fills.
        var data = file.Read((int)header.DataBytes);
        var leastBits = (long)width * height / blockSize * 3;
        if (codedBytes is not (1 or 2 or 4) || tableBytes > data.Length || leastBits > 8L * data.Length)
            throw header.Error("has damaged compressed data");

        var heap = data.AsSpan((int)header.Whole("THEAP", 0, data.Length, tableBytes));
        var pixels = new byte[width * height * pixelBytes];
        var values = new int[Math.Min(tileWidth, width) * Math.Min(tileHeight, height)];
        for (var tile = 0; tile < across * down; tile++)
        {
            var descriptor = data.AsSpan((int)(tile * rowBytes), 2 * pointerBytes);
            var length = BigEndian.Whole(descriptor[..pointerBytes]);
            var offset = BigEndian.Whole(descriptor[pointerBytes..]);
            var left = tile % across * tileWidth;
            var top = tile / across * tileHeight;
            var columns = Math.Min(tileWidth, width - left);
            var rows = Math.Min(tileHeight, height - top);
            var tileValues = values.AsSpan(0, columns * rows);
            var inHeap = offset >= 0 && length >= 0 && length <= heap.Length - offset;
            if (!inHeap || !RiceCode.TryDecode(heap.Slice((int)offset, (int)length), tileValues, blockSize, 8 * codedBytes))
                throw header.Error($"has damaged compressed data in tile {tile + 1}");

            for (var y = 0; y < rows; y++)
                Store(values.AsSpan(y * columns, columns), pixels.AsSpan(((top + y) * width + left) * pixelBytes), pixelBytes);
        }

        return pixels;
    }

    /// <returns>The size of each of the two numbers, length and offset, that point to a tile's code.</returns>
    private static int RequireSupported(FitsHeader header)
    {
        var method = header.Text("ZCMPTYPE");
        if (method is not ("RICE_1" or "RICE_ONE"))
            throw header.Error($"is tile-compressed with {method}; only RICE_1 is supported, so unpack it with funpack");
        if (header.BitsPerPixel("ZBITPIX") is < 0 or 64)
            throw header.Error("has tile-compressed floating-point or 64-bit pixels, which is not supported; unpack it with funpack");
        if (FitsField.Of(header) is not [{ Type: 'P' or 'Q', Width: > 0 } pointer, ..] || header.Text("TTYPE1") != "COMPRESSED_DATA")
            throw header.Error("is tile-compressed, but its first column is not COMPRESSED_DATA");
        return pointer.Type == 'P' ? 4 : 8;
    }

    /// <summary>A parameter of the compression, which the header gives as a pair of keywords, ZNAMEn and ZVALn.</summary>
    private static int Parameter(FitsHeader header, string name, int fallback)
    {
        for (var number = 1; number <= 9; number++)
        {
            if (header.Text($"ZNAME{number}") == name)
                return (int)header.Whole($"ZVAL{number}", 1, 64);
        }

        return fallback;
    }

    private static void Store(ReadOnlySpan<int> values, Span<byte> pixels, int pixelBytes)
    {
        var next = 0;
        foreach (var value in values)
        {
            for (var shift = 8 * (pixelBytes - 1); shift >= 0; shift -= 8)
                pixels[next++] = (byte)(value >> shift);
        }
    }
}
