using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>What a file of targets was read as.</summary>
public sealed record Catalogue
{
    /// <summary>csv, tsv, text, sextractor, xlsx, xls, fits, votable, parquet, par, cds, fld or tile.</summary>
    public required string Format { get; init; }

    /// <summary>In the file's order, with ids that are unique.</summary>
    public required IReadOnlyList<Target> Targets { get; init; }

    /// <summary>Rows left out, duplicates and assumptions, by line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The field centre: the options', else the file's own.</summary>
    public double? RaDeg { get; init; }

    public double? DecDeg { get; init; }

    /// <summary>The direction of the plate's +y, east of north: the options', else the file's own.</summary>
    public double? PositionAngleDeg { get; init; }

    /// <summary>The file's own name for the field.</summary>
    public string? Name { get; init; }

    /// <summary>The UTC moment that the file says the field is for.</summary>
    public DateTime? Time { get; init; }

    /// <summary>Where the file says that the field is observed, such as APO.</summary>
    public string? Observatory { get; init; }

    /// <summary>The surveys and archives whose conventions its columns follow.</summary>
    public IReadOnlyList<string> Conventions { get; init; } = [];

    /// <summary>The column used for each meaning, by the meaning's key: id, ra, dec, priority and so on.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>The keys of each target's <see cref="Target.Kept"/>, in order.</summary>
    public IReadOnlyList<string> KeptColumns { get; init; } = [];

    public IReadOnlyList<string> UnusedColumns { get; init; } = [];

    /// <summary>All rows of data, the unusable ones and those outside the field included.</summary>
    public int RowsRead { get; init; }

    /// <summary>Rows dropped by <see cref="CatalogueOptions.Cut"/>.</summary>
    public int RowsOutside { get; init; }
}
