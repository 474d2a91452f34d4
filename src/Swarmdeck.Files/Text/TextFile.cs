using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>The one place where bytes become text: UTF-8, UTF-16 and UTF-32 with or without a mark, and legacy code pages.</summary>
public static partial class TextFile
{
    private const int BufferChars = 1 << 16;

    private static readonly string[] CodePages =
        ["windows-1252", "windows-1250", "windows-1251", "windows-1253", "macintosh", "shift_jis", "gbk", "big5", "euc-kr"];

    /// <summary>The whole of a file, packed or not. Bytes that are not UTF-8 are read as Windows-1252 if the text looks Western.</summary>
    public static string ReadAll(Stream stream, long maxBytes)
    {
        using var content = ContentStream.Open(stream, maxBytes);
        if (Detect(content.Head, new Notes()) is null)
            throw new InputException("The file's encoding is neither Unicode nor Western European. Save it as UTF-8.");
        using var reader = Open(content, null, new Notes());
        return reader.ReadToEnd();
    }

    /// <param name="content">The file.</param>
    /// <param name="encoding">The user's choice; a byte-order mark overrules it.</param>
    /// <param name="notes">Told if bytes had to be read as Windows-1252.</param>
    public static TextReader Open(ContentStream content, string? encoding, Notes notes)
    {
        var chosen = encoding is null ? Detect(content.Head, notes) : Named(encoding);
        if (chosen is null)
        {
            throw AskEncoding(
                "The file's text is not Unicode, and its code page cannot be told. Choose its encoding, or save it as UTF-8.");
        }

        return new StreamReader(content, chosen, detectEncodingFromByteOrderMarks: true, BufferChars, leaveOpen: true);
    }

    /// <summary>The start of a file as text, good enough to tell its format by.</summary>
    public static string Preview(ContentStream content)
    {
        using var reader = new StreamReader(new MemoryStream(content.Head.ToArray()), Detect(content.Head, new Notes()) ?? Encoding.Latin1);
        return reader.ReadToEnd();
    }

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw AskEncoding($"Unknown encoding {Notes.Quote(name)}.");
        }
    }

    private static InputException AskEncoding(string message) => new(message) { Option = "encoding", Choices = ["utf-8", .. CodePages] };

    private static Encoding? Detect(ReadOnlySpan<byte> head, Notes notes) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, > 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, 0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ when DeclaredCodePage(head) is { } declared => declared,
        _ when HasForeignWord(head) => null,
        _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new WesternFallback(notes)),
    };

    /// <summary>What an XML file declares, unless it is Western, which is the fallback anyway, or was since saved as UTF-8.</summary>
    private static Encoding? DeclaredCodePage(ReadOnlySpan<byte> head)
    {
        const int LongestDeclaration = 100;
        var opening = Encoding.Latin1.GetString(head[..Math.Min(head.Length, LongestDeclaration)]);
        if (XmlDeclaration().Match(opening) is not { Success: true } declaration || (!Ascii.IsValid(head) && Utf8.IsValid(head)))
            return null;

        var declared = CodePagesEncodingProvider.Instance.GetEncoding(declaration.Groups[1].Value);
        return declared?.WebName == "windows-1252" ? null : declared;
    }

    [GeneratedRegex("""^<\?xml[^>]*\sencoding=["']([\w-]+)["']""")]
    private static partial Regex XmlDeclaration();

    // Western text has its accents one or two at a time; a longer run that is not UTF-8 is a word in another script.
    private static bool HasForeignWord(ReadOnlySpan<byte> bytes)
    {
        const int ShortestWord = 3;
        while (true)
        {
            var start = bytes.IndexOfAnyInRange((byte)0x80, (byte)0xFF);
            if (start < 0)
                return false;

            // A run that reaches the end may have been cut in the middle of a character, and proves nothing.
            var length = bytes[start..].IndexOfAnyInRange((byte)0, (byte)0x7F);
            if (length < 0)
                return false;
            if (length >= ShortestWord && !Utf8.IsValid(bytes.Slice(start, length)))
                return true;
            bytes = bytes[(start + length)..];
        }
    }
}
