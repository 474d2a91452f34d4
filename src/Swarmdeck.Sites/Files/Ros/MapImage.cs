using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Files;

/// <summary>A grey image, from the top row, with 255 for white.</summary>
internal sealed record MapImage(int Width, int Height, byte[] Shades)
{
    private const int MostPixels = 64_000_000;

    /// <summary>By pixel, whether it is less than opaque; null if the image has no transparency.</summary>
    public bool[]? Transparent { get; init; }

    public static bool Begins(byte[] file) => Pgm.Begins(file) || Png.Begins(file);

    public static MapImage Read(byte[] file, string name)
    {
        if (!Begins(file))
            throw new InputException($"The image {Notes.Quote(name)} must be a PGM or a PNG. Convert it to one of those first.");
        return Pgm.Begins(file) ? Pgm.Read(file) : Png.Read(file);
    }

    public static void RequireWithinLimit(uint width, uint height)
    {
        if ((ulong)width * height > MostPixels)
            throw new InputTooLargeException($"The map's image has more than the limit of {MostPixels} pixels.");
    }
}
