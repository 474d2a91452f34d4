namespace Swarmdeck.Files;

/// <summary>Fits space-separated rows to their columns, though angles and names may have spaces inside them.</summary>
internal sealed class SpacedRows(IReadOnlyList<TableColumn> columns, IReadOnlyList<WantedColumn> wanted, Notes notes)
{
    private readonly CellSplitter atSpaces = new(CellSplitter.Spaces);
    private readonly CellSplitter atGaps = new(CellSplitter.Gaps);

    /// <summary>The columns that may be written as three numbers.</summary>
    private readonly int[] angles =
        [.. Enumerable.Range(0, columns.Count).Where(i => wanted.Any(column => column.IsAngle && column.Rank(columns[i]) is not null))];

    /// <summary>A row that cannot be fitted is left with too few cells or too many.</summary>
    public void Split(ReadOnlySpan<char> line, Row row)
    {
        var remark = line.IndexOf(" # ");
        if (remark > 0 && !line[remark..].Contains('"'))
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

        // The surplus is put down to the angles if it is enough for all of them, and what is left of it to the name.
        var anglesAreSplit = surplus >= 2 * angles.Length;
        var nameWords = 1 + (anglesAreSplit ? surplus - 2 * angles.Length : surplus);
        if (nameWords > 1)
        {
            if (!BeginsWithName(row, nameWords))
                return;
            row.Join(0, nameWords);
            notes.Add(
                "names with spaces",
                $"On line {row.Number}, {Notes.Quote(row[0])} is read as one cell, since the row has more words than there are columns.");
        }

        if (anglesAreSplit)
        {
            foreach (var column in angles)
                row.Join(column, 3);
        }
    }

    /// <summary>Whether the first words could be one name, as "NGC 1234" could.</summary>
    private bool BeginsWithName(Row row, int words)
    {
        var firstColumnIsNoAngle = angles is [> 0, ..];
        if (!firstColumnIsNoAngle || NumberText.StartsNumeric(row[0]))
            return false;

        // A last cell that is not a number might be free text, which would explain the surplus as well.
        if (!NumberText.StartsNumeric(row[row.Count - 1]))
            return false;
        for (var word = 1; word < words; word++)
        {
            if (NumberText.StartsNumeric(row[word]) && row[word].ContainsAny(".,:"))
                return false;
        }

        return true;
    }
}
