using System.Text;

namespace Swarmdeck.Server.Manual;

/// <summary>Writes a page of the reference.</summary>
internal sealed class MarkdownWriter
{
    private readonly StringBuilder text = new();

    public MarkdownWriter(string title, string introduction)
    {
        Heading(1, title);
        Paragraph(introduction);
    }

    public static string Code(object? word) => $"`{word}`";

    public static string CodeList(IEnumerable<object> words) => string.Join(", ", words.Select(Code));

    public void Heading(int level, string words) => Paragraph($"{new string('#', level)} {words}");

    public void Paragraph(string? words)
    {
        if (!string.IsNullOrWhiteSpace(words))
            text.Append(words.Trim()).Append("\n\n");
    }

    /// <summary>A column that no row fills is left out, and so is a table with no rows.</summary>
    public void Table(string[] headings, IEnumerable<string?[]> rows)
    {
        var all = rows.ToList();
        var columns = Enumerable.Range(0, headings.Length).Where(column => all.Exists(row => !string.IsNullOrEmpty(row[column]))).ToList();
        if (columns.Count == 0)
            return;

        string?[] rule = [.. headings.Select(_ => "---")];
        foreach (var row in all.Prepend(rule).Prepend(headings))
            text.Append("| ").AppendJoin(" | ", columns.Select(column => CellOf(row[column]))).Append(" |\n");
        text.Append('\n');
    }

    public override string ToString() => text.ToString().TrimEnd() + "\n";

    private static string? CellOf(string? words) => words?.Replace("|", "\\|", StringComparison.Ordinal).Trim();
}
