using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>
/// A table in the style of the CDS, or a journal's machine-readable table (MRT): a byte-by-byte description, perhaps some notes, and then
/// rows of fixed width, with rules between the three.
/// </summary>
internal sealed partial class CdsSource : TableSource
{
    private readonly TextReader text;
    private readonly LineReader lines;
    private readonly List<CdsField> fields = [];
    private bool inRows;

    public CdsSource(ContentStream content, TableOptions options, Notes notes)
    {
        text = TextFile.Open(content, options.Encoding, notes);
        lines = new LineReader(text);
        ReadDescription();
        Columns = [.. fields.Select((field, index) => field.ToColumn(index))];
        Mark = DecimalMark.Point;
    }

    public override string Format => "cds";

    public override string RowWord => "line";

    public override bool HasSheets => false;

    public static bool Begins(string start) => Opening().IsMatch(start);

    public override bool NextTable()
    {
        TableNumber++;
        return TableNumber == 1;
    }

    public override bool NextRow(Row row)
    {
        var inNotes = false;
        while (lines.Next(out var line))
        {
            if (line.IsWhiteSpace())
                continue;
            if (!inRows && Opening().IsMatch(line))
                throw new InputException($"On line {lines.Number}, a second table is described. Keep one description, above its rows.");

            var isRule = IsRule(line) || line.StartsWith("(End)", StringComparison.OrdinalIgnoreCase);
            inNotes = !isRule && (inNotes || (!inRows && SectionTitle().IsMatch(line) && Misalignment(line) is not null));
            if (isRule || inNotes)
                continue;

            inRows = true;
            Fill(row, line);
            return true;
        }

        if (!inRows)
            throw new InputException("The file describes a table but has no rows. If it is a ReadMe, put its data file at its end.");
        return false;
    }

    public override void Dispose()
    {
        text.Dispose();
        base.Dispose();
    }

    private static bool IsRule(ReadOnlySpan<char> line) => line.Trim() is { Length: >= 6 } rule && !rule.ContainsAnyExcept('-', '=');

    /// <summary>From the title of the description to the first rule after a field.</summary>
    private void ReadDescription()
    {
        var begun = false;
        while (lines.Next(out var line) && !(fields.Count > 0 && IsRule(line)))
        {
            begun |= Opening().IsMatch(line);
            if (!begun || CdsField.Parse(line.ToString()) is not { } field)
                continue;
            if (field.Start < 0 || field.End <= field.Start)
                throw new InputException($"On line {lines.Number}, the bytes of {Notes.Quote(field.Label)} are no range from 1.");
            if (fields.Count == TableLimits.MaxColumns)
                throw TooManyColumns();
            fields.Add(field);
        }

        if (fields.Count == 0)
            throw new InputException("The byte-by-byte description lists no columns as bytes, format, unit and label between spaces.");
    }

    private void Fill(Row row, ReadOnlySpan<char> line)
    {
        row.Clear(lines.Number);
        foreach (var field in fields)
        {
            var cell = field.In(line);
            var isNull = field.Null is { } mark && NumberText.TryParse(cell, DecimalMark.Point, out var value) && value == mark;
            row.Add(isNull ? "" : cell);
        }

        if (Misalignment(line) is { } flaw)
            row.Spoil(flaw);
    }

    /// <summary>
    /// A row that an editor has shifted would still give numbers, so it is checked against the description. Null if it fits.
    /// </summary>
    private string? Misalignment(ReadOnlySpan<char> line)
    {
        if (line.TrimEnd().Contains('\t'))
            return "it has a tab, so its columns are not at the bytes described";

        var described = 0;
        foreach (var field in fields)
        {
            var gap = line[Math.Min(described, line.Length)..Math.Min(Math.Max(described, field.Start), line.Length)];
            if (gap.ContainsAnyExcept(" |:"))
                return $"something stands in the gap before {field.Label}, so its columns are not at the bytes described";
            var cell = field.In(line);
            if (field.IsNumber && !NumberText.IsMissing(cell) && !NumberText.TryParse(cell, DecimalMark.Either, out _))
                return $"{field.Label} {Notes.Quote(cell)} is not the number that its format promises";
            described = Math.Max(described, field.End);
        }

        return null;
    }

    [GeneratedRegex(@"(^|\r)[ \t]*Byte-by-byte\s+Description", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Opening();

    // "Note (1):" or "History:".
    [GeneratedRegex(@"^\s*[A-Z][\w ()+,*-]{2,60}:", RegexOptions.IgnoreCase)]
    private static partial Regex SectionTitle();
}
