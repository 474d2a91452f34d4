namespace Swarmdeck.Files;

/// <summary>What the lines under a table's heading that begin with # are.</summary>
public enum HashRows
{
    Comments,
    Data,
}

/// <summary>What a table's reader is looking for.</summary>
public sealed record TableOptions
{
    /// <summary>These tell the header from titles and comments, and the right sheet from the others.</summary>
    public IReadOnlyList<WantedColumn> Wanted { get; init; } = [];

    /// <summary>For text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>Which table, where a file has several: a name, an HDU's number, or the number of a sheet or VOTable table from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>Null where the user has no <c>hashRows</c> option, so that no warning offers it. They are then comments.</summary>
    public HashRows? HashRows { get; init; }

    public long MaxBytes { get; init; } = TableLimits.MaxBytes;

    /// <summary>How a warning of a row that was taken for a comment ends.</summary>
    internal string HashRowsHint => HashRows == Files.HashRows.Comments ? " If it is data, set hashRows to data." : "";
}
