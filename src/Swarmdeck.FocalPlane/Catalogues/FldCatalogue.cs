using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads a 2dF field file: keyword lines, then one object to a line.</summary>
internal sealed partial class FldCatalogue(CatalogueOptions options)
{
    private const int LongestLabel = 80;

    /// <summary>A line with this many digits is taken for a faulty object, and one with fewer for an unknown keyword.</summary>
    private const int FewestDigitsOfAnObject = 8;

    // The format is told from so many lines. If none of them is an object, it takes so many keywords.
    private const int LinesToTellBy = 20;
    private const int FewestKeywordsAlone = 3;

    private readonly Notes notes = new();

    /// <summary>By the digit of its WLEN keyword.</summary>
    private readonly Dictionary<char, double> wavelengthsUm = [];

    private (double RaDeg, double DecDeg)? centre;
    private string? label;
    private bool hasMotions;
    private TargetCollector? targets;

    /// <summary>Made at the first object, by when the header has given the centre.</summary>
    private TargetCollector Targets =>
        targets ??= new(options, FieldCircle.Of(options, centre), notes, line => $"line {line}") { Motion = { UsuallyArcsec = true } };

    /// <summary>
    /// Whether text has the format's keywords, or nothing but its objects. Objects under a row of names are an ordinary table.
    /// </summary>
    public static bool Begins(string text)
    {
        var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var opening = lines.Where(line => !IsComment(line)).Take(LinesToTellBy).ToList();
        var keywords = opening.Count(line => Keyword().IsMatch(line));
        var firstObject = opening.FindIndex(line => FldObject.Parse(line) is not null);
        if (firstObject < 0)
            return keywords >= FewestKeywordsAlone && opening.Exists(line => line.StartsWith("UTDATE", StringComparison.OrdinalIgnoreCase));
        if (keywords > 0)
            return true;
        var hasNamesInComment = lines.TakeWhile(IsComment).Any(line => NamesColumns().IsMatch(line));
        return firstObject == 0 && !hasNamesInComment;
    }

    public static Catalogue Read(ContentStream content, CatalogueOptions options) => new FldCatalogue(options).Read(content);

    private static bool IsComment(string line) => line is "" or ['*' or '#', ..] or ['`', '`', '`', ..];

    private Catalogue Read(ContentStream content)
    {
        using var text = TextFile.Open(content, options.Encoding, notes);
        var lines = new LineReader(text);
        while (targets?.HasEnough != true && lines.Next(out var span))
        {
            var line = span.Trim().ToString();
            if (IsComment(line))
                continue;

            var parsed = FldObject.Parse(line);
            var inHeader = parsed is null && targets is null;
            if (inHeader && Keyword().Match(line) is { Success: true } keyword)
                ReadKeyword(keyword.Groups[1].Value.ToUpperInvariant(), line[keyword.Length..].Trim(), lines.Number);
            else if (inHeader && line.Count(char.IsAsciiDigit) < FewestDigitsOfAnObject)
                notes.Add("unknown keywords", $"Line {lines.Number}, {Notes.Quote(line)}, is neither a known keyword nor an object.");
            else if (ReadObject(parsed, lines.Number) is { } fault)
                Targets.Reject(lines.Number, fault);
        }

        // UTDATE has no time of day, and midnight UT is noon at some telescopes, so it gives no Time.
        return Targets.Finish("fld") with { Name = label };
    }

    private void ReadKeyword(string keyword, string value, long line)
    {
        switch (keyword)
        {
            case "LABEL":
                label = value == "" ? null : Notes.OneLine(value.AsSpan(0, Math.Min(value.Length, LongestLabel)));
                break;
            case "CENTRE" or "CENTER":
                centre = FldObject.Position(FldObject.Words(value))
                    ?? throw new InputException($"On line {line}, CENTRE must be h m s d m s, not {Notes.Quote(value)}.");
                break;
            case "EQUINOX" when !NumberText.TryParse(value.TrimStart('J', 'j'), DecimalMark.Either, out var year) || year != 2000:
                throw new InputException($"On line {line}, EQUINOX is {Notes.Quote(value)}; only J2000 is supported.");
            case ['W', .., var number]:
                if (NumberText.TryParse(value, DecimalMark.Point, out var angstroms) && angstroms is >= 3000 and <= 300_000)
                    wavelengthsUm[number] = angstroms / 10_000;
                else
                    notes.Add("unknown keywords", $"On line {line}, {keyword} is no wavelength in angstroms, and is ignored.");
                break;
            case "PROPER_MOTIONS":
                hasMotions = true;
                break;
        }
    }

    /// <returns>Why the line is unusable, if it is.</returns>
    private string? ReadObject(FldObject? parsed, long line)
    {
        if (parsed is null)
            return "it is not a name, RA as h m s, Dec as d m s and a type, all within range";
        if (RoleWords.Parse(parsed.Type[..1]) is not { } role)
            return RoleWords.Unknown(parsed.Type);
        if (parsed.Priority is not { } priority)
            return "there is no priority after the type";

        var pmRa = hasMotions ? parsed.PmRa : null;
        var pmDec = hasMotions ? parsed.PmDec : null;
        if (hasMotions && (pmRa is null || pmDec is null))
            return "PROPER_MOTIONS promises two numbers after the programme id";
        if (!hasMotions && parsed.PmRa is not (null or 0) && parsed.PmDec is not null)
        {
            notes.Add(
                "unread proper motions",
                $"Line {line} seems to have proper motions, which are ignored without the keyword PROPER_MOTIONS.");
        }

        Targets.Motion.See(pmRa, pmDec);
        if (Targets.Admits(parsed.RaDeg, parsed.DecDeg))
        {
            var target = new Target(parsed.Name, parsed.RaDeg, parsed.DecDeg)
            {
                Role = role,
                Mag = parsed.Mag,
                PmRaMasPerYr = pmRa,
                PmDecMasPerYr = pmDec,
                WavelengthUm = wavelengthsUm.TryGetValue(parsed.WavelengthNumber, out var wavelengthUm) ? wavelengthUm : null,
            };
            Targets.Add(line, target, priority);
        }

        return null;
    }

    [GeneratedRegex(@"^(LABEL|UTDATE|CENTRE|CENTER|EQUINOX|WLEN[0-9]|PROPER_MOTIONS)(?=\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    [GeneratedRegex(@"^#.{0,200}\bra.{0,200}\bde", RegexOptions.IgnoreCase)]
    private static partial Regex NamesColumns();
}
