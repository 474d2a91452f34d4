using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>
/// An SDSS parameter file (<c>.par</c>, or Yanny): keywords, a C struct for each table, then rows that begin with their struct's name.
/// An array becomes a column for each item, from <c>mag_0</c>.
/// </summary>
internal sealed partial class YannySource : TableSource
{
    private const int MostKeywords = 10_000;

    private readonly TextReader text;
    private readonly LineReader lines;
    private readonly Notes notes;
    private readonly Dictionary<string, string> keywords = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, List<TableColumn>> structs = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The row that ended the declarations, until it is read.</summary>
    private string? firstRow;

    public YannySource(ContentStream content, TableOptions options, Notes notes)
    {
        this.notes = notes;
        text = TextFile.Open(content, options.Encoding, notes);
        lines = new LineReader(text);
        ReadDeclarations();
    }

    public override string Format => "par";

    public override string RowWord => "line";

    public static bool Begins(string start) => StructOpening().IsMatch(start);

    public override string? Keyword(string name) => keywords.GetValueOrDefault(name);

    public override bool NextTable()
    {
        if (TableNumber == structs.Count)
            return false;
        var table = structs.GetAt(TableNumber);
        TableName = table.Key;
        Columns = table.Value;
        TableNumber++;
        return true;
    }

    public override bool NextRow(Row row)
    {
        while ((firstRow ?? NextStatement()) is { } line)
        {
            firstRow = null;
            var name = FirstWord(line);
            if (name.Equals(TableName, StringComparison.OrdinalIgnoreCase))
            {
                row.Clear(lines.Number);
                if (!YannyWords.Split(line.AsSpan(name.Length), row))
                    row.Spoil("a quote is left open");
                else if (row.Count != Columns.Count)
                    row.Misfit(Columns.Count);
                return true;
            }

            if (!structs.ContainsKey(name))
                notes.Add("stray lines", $"Line {lines.Number}, {Notes.Quote(line)}, is no row of a declared struct, and is not read.");
        }

        return false;
    }

    public override void Dispose()
    {
        text.Dispose();
        base.Dispose();
    }

    private static string FirstWord(string line) => line.AsSpan().IndexOfAny(" \t\u00A0") is var end and >= 0 ? line[..end] : line;

    private static string WithoutComment(string line) => line.Split('#')[0].Trim();

    /// <summary>Text is an array of char, so its last dimension is its length and gives no more columns.</summary>
    private static IEnumerable<string> NamesOf(Match member)
    {
        var sizes = member.Groups["size"].Captures.Select(size => size.Value);
        var isText = member.Groups["type"].Value.Equals("char", StringComparison.OrdinalIgnoreCase);
        var dimensions = sizes.SkipLast(isText ? 1 : 0).Select(size => size == "" ? 1 : double.Parse(size, CultureInfo.InvariantCulture));
        var name = member.Groups["name"].Value;
        if (!dimensions.Any())
            return [name];

        var items = dimensions.Aggregate((product, size) => product * size);
        return items > TableLimits.MaxColumns ? throw TooManyColumns() : Enumerable.Range(0, (int)items).Select(item => $"{name}_{item}");
    }

    private void ReadDeclarations()
    {
        while (NextStatement() is { } line)
        {
            var word = FirstWord(line);
            if (structs.ContainsKey(word))
            {
                firstRow = line;
                return;
            }

            if (word.Equals("typedef", StringComparison.OrdinalIgnoreCase))
                ReadTypedef(line);
            else if (keywords.Count < MostKeywords)
                keywords.TryAdd(word, WithoutComment(line[word.Length..]).Trim('"'));
        }
    }

    private void ReadTypedef(string opening)
    {
        var place = $"The typedef on line {lines.Number}";
        var whole = new StringBuilder(WithoutComment(opening));
        var closed = opening.Contains('}');
        while (!closed || whole[^1] != ';')
        {
            var line = WithoutComment(NextStatement() ?? throw new InputException($"{place} never ends."));
            closed |= line.Contains('}');
            if (whole.Append(' ').Append(line).Length > TableLimits.MaxRowLength)
                throw new InputTooLargeException($"{place} is longer than the limit of {TableLimits.MaxRowLength} characters.");
        }

        if (Struct().Match(whole.ToString()) is not { Success: true } declared)
            return;
        if (structs.Count == TableLimits.MaxTables)
            throw new InputTooLargeException($"The file has more than the limit of {TableLimits.MaxTables} tables.");

        var columns = new List<TableColumn>();
        const StringSplitOptions Tidily = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        foreach (var written in declared.Groups["members"].Value.Split(';', Tidily))
        {
            if (Member().Match(written) is not { Success: true } member)
                throw new InputException($"{place} has {Notes.Quote(written)}, which is not a type and a name.");
            columns.AddRange(NamesOf(member).Select(name => new TableColumn(name)));
            if (columns.Count > TableLimits.MaxColumns)
                throw TooManyColumns();
        }

        structs[declared.Groups["name"].Value] = columns;
    }

    /// <summary>The next line that is neither blank nor a comment, with those that its backslashes join to it.</summary>
    private string? NextStatement()
    {
        StringBuilder? begun = null;
        while (lines.Next(out var line))
        {
            line = line.Trim();
            if (line is [] or ['#', ..])
                continue;
            if (!line.EndsWith('\\'))
                return begun?.Append(line).ToString() ?? line.ToString();

            begun ??= new StringBuilder();
            if (begun.Append(line[..^1]).Append(' ').Length > TableLimits.MaxRowLength)
                throw new InputTooLargeException($"Line {lines.Number} is longer than the limit of {TableLimits.MaxRowLength} characters.");
        }

        return begun?.ToString();
    }

    [GeneratedRegex(@"(^|\r)[ \t]*typedef\s+struct\s*\{", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex StructOpening();

    [GeneratedRegex(@"^typedef\s+struct\s*\{(?<members>[^}]*)\}\s*(?<name>\w+)\s*;", RegexOptions.IgnoreCase)]
    private static partial Regex Struct();

    [GeneratedRegex(@"^(?<type>\w+)\s+(?<name>\w+)(\s*[\[<](?<size>[0-9]{0,9})[\]>]){0,4}$")]
    private static partial Regex Member();
}
