namespace Swarmdeck.Files;

/// <summary>Fits space-separated rows to their columns, though angles and names may have spaces inside them.</summary>
internal sealed class SpacedRows(IReadOnlyList<TableColumn> columns, IReadOnlyList<WantedColumn> wanted, Notes notes)
{
    private readonly CellSplitter atSpaces = new(CellSplitter.Spaces);
    private readonly CellSplitter atGaps = new(CellSplitter.Gaps);
    private readonly int[] angles =
        [.. Enumerable.Range(0, columns.Count).Where(i => wanted.Any(column => column.IsAngle && column.Rank(columns[i]) is not null))];

    /// <summary>A row that cannot be fitted is left with too few cells or too many.</summary>
    public void Split(ReadOnlySpan<char> line, Row row)
    {
        if (line.IndexOf(" # ") is > 0 and var remark && !line[remark..].Contains('"'))
            line = line[..remark];

        // Aligned columns come first: a name with a space could otherwise make up for an empty cell, and shift the rest.
        atGaps.Split(line, row);
        if (row.Count == columns.Count)
            return;

        row.Clear(row.Number);
        atSpaces.Split(line, row);
        var surplus = row.Count - columns.Count;
        if (surplus <= 0)
            return;

        var spread = surplus >= 2 * angles.Length ? 2 * angles.Length : 0;
        var nameWords = surplus - spread + 1;
        if (nameWords > 1)
        {
            if (!BeginsWithName(row, nameWords))
                return;
            row.Join(0, nameWords);
            notes.Add(
                "names with spaces",
                $"On line {row.Number}, {Notes.Quote(row[0])} is read as one cell, since the row has more words than there are columns.");
        }

        for (var i = 0; spread > 0 && i < angles.Length; i++)
            row.Join(angles[i], 3);
    }

    // "NGC 1234" qualifies. A last cell that is not a number might be free text, which would explain the surplus as well.
    private bool BeginsWithName(Row row, int words) =>
        angles is [> 0, ..] && !NumberText.StartsNumeric(row[0]) && NumberText.StartsNumeric(row[row.Count - 1])
        && Enumerable.Range(1, words - 1).All(i => !NumberText.StartsNumeric(row[i]) || !row[i].ContainsAny(".,:"));
}
