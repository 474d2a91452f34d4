namespace Swarmdeck.Files;

/// <summary>A column that a reader looks for, by the names that people give it.</summary>
/// <param name="meaning">What it holds, for messages: "right ascension".</param>
/// <param name="keys">Regular expressions for a whole <see cref="TableColumn.Key"/>, the most telling first.</param>
public sealed class WantedColumn(string meaning, params string[] keys)
{
    /// <summary>As <see cref="Chosen"/>, says that an optional column is not to be used.</summary>
    public const string None = "none";

    public string Meaning => meaning;

    public bool Required { get; init; }

    /// <summary>The option with which the user chooses the column.</summary>
    public string? Option { get; init; }

    /// <summary>Whether the table is still of use without it, so that a doubt earns a warning and not a question.</summary>
    public bool Dispensable { get; init; }

    /// <summary>The name that the user chose, which replaces the usual names.</summary>
    public string? Chosen { get; init; }

    /// <summary>The content descriptor that marks it whatever its name, such as <c>pos.eq.ra</c>.</summary>
    public string? Ucd { get; init; }

    /// <summary>Whether it may be an angle written as three numbers, which space-separated text leaves in three cells.</summary>
    public bool IsAngle { get; init; }

    /// <summary>A further test of a column that was not chosen, for names that differ only in what a key leaves out.</summary>
    public Func<TableColumn, bool>? Admits { get; init; }

    /// <summary>How well a column fits, lower being better; null if it does not.</summary>
    internal int? Rank(TableColumn column)
    {
        if (column.Name == Chosen)
            return 0;
        if (Chosen is not null)
            return column.Name.Equals(Chosen.Trim(), StringComparison.OrdinalIgnoreCase) ? 1 : null;

        if (Admits?.Invoke(column) == false)
            return null;

        var words = column.Ucd?.ToLowerInvariant().Split(';', StringSplitOptions.TrimEntries) ?? [];
        var described = words.Length > 0 && words[0] == Ucd;
        if (described && words.Contains("meta.main"))
            return -1;
        var rank = Array.FindIndex(keys, column.IsLike);
        if (rank >= 0)
            return rank;
        return described ? keys.Length : null;
    }

    internal bool IsAmong(IEnumerable<TableColumn> columns) => columns.Any(column => Rank(column) is not null);
}
