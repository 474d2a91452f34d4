using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from the files that astronomers already have, telling the format by content.</summary>
public static class CatalogueReader
{
    /// <summary>The most targets that are kept; with <see cref="CatalogueOptions.Cut"/> a file may hold any number more.</summary>
    public const int MaxTargets = 2_000_000;

    /// <summary>
    /// Reads the stream once and leaves it open. What the file leaves open is asked with an
    /// <see cref="Core.Input.InputException"/> whose <c>Option</c> names the option that would settle it.
    /// </summary>
    public static Catalogue Read(Stream stream, CatalogueOptions options)
    {
        options.Validate();
        using var content = ContentStream.Open(stream, TableLimits.MaxBytes);
        var start = TextFile.Preview(content);
        if (TileCatalogue.Begins(start))
            return TileCatalogue.Read(content, options);
        return FldCatalogue.Begins(start) ? FldCatalogue.Read(content, options) : TableCatalogue.Read(content, options);
    }
}
