namespace Swarmdeck.Contracts;

/// <summary>How a catalogue would be read. It is given even if the file raises a question, so that a person can answer it.</summary>
public sealed record CataloguePreview
{
    /// <summary>Absent if the file is in no known format.</summary>
    public string? Format { get; init; }

    /// <summary>The surveys and archives whose conventions its columns follow.</summary>
    public IReadOnlyList<string> Conventions { get; init; } = [];

    /// <summary>Empty for a format that has no columns to choose from.</summary>
    public IReadOnlyList<CatalogueColumn> Columns { get; init; } = [];

    /// <summary>All that a column can be taken as.</summary>
    public IReadOnlyList<ColumnMeaning> Meanings { get; init; } = [];

    /// <summary>The first few, as they were understood.</summary>
    public IReadOnlyList<Target> Targets { get; init; } = [];

    /// <summary>How many targets have each role.</summary>
    public IReadOnlyDictionary<string, int> Roles { get; init; } = new Dictionary<string, int>();

    /// <summary>With no centre to cut to, only the first 5,000 targets are read.</summary>
    public int RowsRead { get; init; }

    /// <summary>The field's centre: the query's, or else the file's own.</summary>
    public double? RaDeg { get; init; }

    /// <summary>The field's centre: the query's, or else the file's own.</summary>
    public double? DecDeg { get; init; }

    /// <summary>The query's, or else the file's own.</summary>
    public double? PositionAngleDeg { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why an upload would be refused.</summary>
    public CatalogueQuestion? Question { get; init; }
}

/// <summary>One column of a catalogue.</summary>
/// <param name="Name">As an option would name it.</param>
/// <param name="Cells">Those of the first few rows.</param>
public sealed record CatalogueColumn(string Name, IReadOnlyList<string> Cells)
{
    /// <summary>As the file states it.</summary>
    public string? Unit { get; init; }

    /// <summary>The key of what it is taken as; absent if it is not used.</summary>
    public string? Meaning { get; init; }
}

/// <summary>Something that a column can be taken as.</summary>
/// <param name="Key">Such as <c>pmRa</c>.</param>
/// <param name="Title">In words.</param>
/// <param name="Option">The key of the query that chooses its column.</param>
/// <param name="Required">Whether every catalogue needs one, so that it cannot be <c>none</c>.</param>
public sealed record ColumnMeaning(string Key, string Title, string Option, bool Required);

/// <summary>What keeps a catalogue from being read.</summary>
/// <param name="Message">The place and the cause.</param>
/// <param name="Option">The key of the query that would settle it, if one would.</param>
/// <param name="Choices">Its values to choose from; empty where it is free.</param>
public sealed record CatalogueQuestion(string Message, string? Option, IReadOnlyList<string> Choices);
