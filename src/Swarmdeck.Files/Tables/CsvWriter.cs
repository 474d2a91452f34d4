using System.Buffers;
using System.Globalization;
using System.Text;

namespace Swarmdeck.Files;

/// <summary>Writes RFC 4180 CSV in UTF-8. The stream stays open.</summary>
/// <param name="stream">Where it goes.</param>
/// <param name="byteOrderMark">Whether to begin with the mark that Excel needs to read anything but ASCII rightly.</param>
public sealed class CsvWriter(Stream stream, bool byteOrderMark = false) : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly StreamWriter writer = new(stream, new UTF8Encoding(byteOrderMark), leaveOpen: true);

    /// <summary>
    /// Null and numbers that are not finite become empty cells. Text that a spreadsheet would run gets a leading apostrophe.
    /// </summary>
    public void WriteRow(params IEnumerable<object?> cells)
    {
        writer.Write(string.Join(',', cells.Select(Cell)));
        writer.Write("\r\n");
    }

    public void Dispose() => writer.Dispose();

    private static string Cell(object? value) => value switch
    {
        null => "",
        double number when !double.IsFinite(number) => "",
        DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFZ", CultureInfo.InvariantCulture),
        IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
        _ => Text(value.ToString() ?? ""),
    };

    private static string Text(string text)
    {
        if (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
            text = "'" + text;
        var needsQuotes = text.AsSpan().ContainsAny(NeedQuotes) || text.StartsWith('#') || text != text.Trim();
        return needsQuotes ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
