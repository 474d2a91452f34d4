using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Files;

/// <summary>A grey image in the binary or the plain PGM format, from the top row, with 255 for white.</summary>
internal sealed record Pgm(int Width, int Height, byte[] Shades)
{
    private const int MostPixels = 64_000_000;

    public static Pgm Read(byte[] file)
    {
        if (file is not [(byte)'P', (byte)'5' or (byte)'2', ..])
            throw new InputException("The map's image must be a PGM. Convert a PNG or BMP to that first.");
        var at = 2;
        var width = Next();
        var height = Next();
        var white = Next();
        if ((long)width * height > MostPixels)
            throw new InputTooLargeException($"The map's image has more than the limit of {MostPixels} pixels.");
        if (width * height == 0 || white is 0 or > ushort.MaxValue)
            throw new InputException("The header of the map's image is damaged.");

        var shades = new byte[width * height];
        var plain = file[1] == '2';
        var size = white > byte.MaxValue ? 2 : 1;
        if (!plain && file.Length - ++at < shades.Length * size)
            throw new InputException("The map's image is cut short.");
        for (var pixel = 0; pixel < shades.Length; pixel++)
        {
            var value = plain ? Next() : size == 1 ? file[at + pixel] : file[at + 2 * pixel] << 8 | file[at + 2 * pixel + 1];
            shades[pixel] = (byte)(Math.Min(value, white) * 255 / white);
        }

        return new Pgm(width, height, shades);

        int Next()
        {
            for (var comment = false; at < file.Length && (comment || file[at] <= ' ' || file[at] == '#'); at++)
                comment = file[at] == '#' || (comment && file[at] != '\n');
            var begin = at;
            while (at < file.Length && char.IsAsciiDigit((char)file[at]))
                at++;
            return int.TryParse(file.AsSpan(begin..at), out var number)
                ? number
                : throw new InputException("The map's image is damaged or cut short.");
        }
    }
}
