using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>What a file of targets was read as.</summary>
public sealed record Catalogue
{
    /// <summary>csv, tsv, text, xlsx, xls, fits, votable, fld or tile.</summary>
    public required string Format { get; init; }

    /// <summary>In the file's order, with ids that are unique.</summary>
    public required IReadOnlyList<Target> Targets { get; init; }

    /// <summary>Rows left out, duplicates and assumptions, by line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The field centre: the options', else the file's own.</summary>
    public double? RaDeg { get; init; }

    public double? DecDeg { get; init; }

    /// <summary>The file's own name for the field.</summary>
    public string? Name { get; init; }

    /// <summary>The UTC moment that the file says the field is for.</summary>
    public DateTime? Time { get; init; }

    /// <summary>The column used for each meaning: id, ra, dec, priority, role, mag, pmRa, pmDec, epoch and robot.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>All rows of data, the unusable ones and those outside the field included.</summary>
    public int RowsRead { get; init; }

    /// <summary>Rows dropped by <see cref="CatalogueOptions.Cut"/>.</summary>
    public int RowsOutside { get; init; }
}
