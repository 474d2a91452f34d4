using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Files;

/// <summary>Reads the binary and the plain PGM format.</summary>
internal static class Pgm
{
    public static bool Begins(byte[] file) => file is [(byte)'P', (byte)'5' or (byte)'2', ..];

    public static MapImage Read(byte[] file)
    {
        var offset = 2;
        var width = NextNumber(file, ref offset);
        var height = NextNumber(file, ref offset);
        var white = NextNumber(file, ref offset);
        MapImage.RequireWithinLimit((uint)width, (uint)height);
        if (width * height == 0 || white is 0 or > ushort.MaxValue)
            throw new InputException("The header of the map's image is damaged.");

        var shades = new byte[width * height];
        if (file[1] == '2')
            ReadPlain(file, offset, white, shades);
        else
            ReadBinary(file, offset + 1, white, shades);
        return new MapImage(width, height, shades);
    }

    private static void ReadPlain(byte[] file, int offset, int white, byte[] shades)
    {
        for (var pixel = 0; pixel < shades.Length; pixel++)
            shades[pixel] = Shade(NextNumber(file, ref offset), white);
    }

    /// <summary>A value has two bytes, the high one first, where white needs them.</summary>
    private static void ReadBinary(byte[] file, int offset, int white, byte[] shades)
    {
        var bytesPerPixel = white > byte.MaxValue ? 2 : 1;
        if (file.Length - offset < shades.Length * bytesPerPixel)
            throw new InputException("The map's image is cut short.");

        for (var pixel = 0; pixel < shades.Length; pixel++)
        {
            var at = offset + pixel * bytesPerPixel;
            var value = bytesPerPixel == 1 ? file[at] : file[at] << 8 | file[at + 1];
            shades[pixel] = Shade(value, white);
        }
    }

    private static byte Shade(int value, int white) => (byte)(Math.Min(value, white) * byte.MaxValue / white);

    private static int NextNumber(byte[] file, ref int offset)
    {
        SkipSpaceAndComments(file, ref offset);
        var begin = offset;
        while (offset < file.Length && char.IsAsciiDigit((char)file[offset]))
            offset++;
        if (!int.TryParse(file.AsSpan(begin..offset), out var number))
            throw new InputException("The map's image is damaged or cut short.");
        return number;
    }

    private static void SkipSpaceAndComments(byte[] file, ref int offset)
    {
        var inComment = false;
        while (offset < file.Length && (inComment || file[offset] is <= (byte)' ' or (byte)'#'))
        {
            if (file[offset] is (byte)'#' or (byte)'\n')
                inComment = file[offset] == '#';
            offset++;
        }
    }
}
