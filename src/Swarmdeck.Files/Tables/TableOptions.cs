namespace Swarmdeck.Files;

/// <summary>What a table's reader is looking for.</summary>
public sealed record TableOptions
{
    /// <summary>These tell the header from titles and comments, and the right sheet from the others.</summary>
    public IReadOnlyList<WantedColumn> Wanted { get; init; } = [];

    /// <summary>For text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>Which table, where a file has several: a name, an HDU's number, or the number of a sheet or VOTable table from 1.</summary>
    public string? Sheet { get; init; }

    public long MaxBytes { get; init; } = TableLimits.MaxBytes;
}
