using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from the files that astronomers already have, telling the format by content.</summary>
public static class CatalogueReader
{
    /// <summary>The most targets that are kept; with <see cref="CatalogueOptions.Cut"/> a file may hold any number more.</summary>
    public const int MaxTargets = 2_000_000;

    /// <summary>
    /// Reads the stream and leaves it open. What the file leaves open is asked with an
    /// <see cref="Core.Input.InputException"/> whose <c>Option</c> names the option that would settle it.
    /// </summary>
    public static Catalogue Read(Stream stream, CatalogueOptions options)
    {
        options.Validate();
        if (!stream.CanSeek)
            return ReadOnce(stream, options);

        var start = stream.Position;
        try
        {
            return ReadOnce(stream, options with { CountsFirst = true });
        }
        catch (OnlyCountedException counted)
        {
            TargetCollector.RequireMemoryFor(counted.Targets);
            stream.Position = start;
            return ReadOnce(stream, options);
        }
    }

    private static Catalogue ReadOnce(Stream stream, CatalogueOptions options)
    {
        using var content = ContentStream.Open(stream, TableLimits.MaxBytes);
        if (IsTable(content))
            return TableCatalogue.Read(content, options);

        var isTile = TileCatalogue.Begins(TextFile.Preview(content));
        var catalogue = isTile ? TileCatalogue.Read(content, options) : FldCatalogue.Read(content, options);
        var given = OptionsForTables(options)
            .Where(option => option.Value is not null)
            .Select(option => $"{option.Key} is for tables, and has no effect on a {catalogue.Format} file.");
        return catalogue with { Warnings = [.. catalogue.Warnings, .. given] };
    }

    /// <summary>Whether it is neither of the formats that have no columns to choose from.</summary>
    internal static bool IsTable(ContentStream content)
    {
        var start = TextFile.Preview(content);
        return !TileCatalogue.Begins(start) && !FldCatalogue.Begins(start);
    }

    private static (string Key, string? Value)[] OptionsForTables(CatalogueOptions options) =>
    [
        .. Meaning.All.Select(meaning => (meaning.Option, meaning.ChosenIn(options))),
        ("keepColumns", options.KeepColumns),
        ("hashRows", options.HashRows),
        ("raUnit", options.RaUnit),
        ("sheet", options.Sheet),
    ];
}
