using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>One object line of a 2dF field file.</summary>
/// <param name="Name">It may hold spaces, though the format says not.</param>
/// <param name="RaDeg">J2000.</param>
/// <param name="DecDeg">J2000.</param>
/// <param name="Type">A letter, perhaps with the wavelength to use: <c>P</c> or <c>P_w1</c>.</param>
/// <param name="Rest">Priority, magnitude, programme id, proper motions and free text.</param>
internal sealed record FldObject(string Name, double RaDeg, double DecDeg, string Type, string[] Rest)
{
    /// <summary>Any more are free text, and need not be split.</summary>
    private const int MostWords = 32;

    // A position is h m s d m s, as six words or as two with colons.
    private const int SpacedWords = 6;
    private const int ColonWords = 2;

    /// <summary>The digit of the WLEN keyword that its type names, or a space.</summary>
    public char WavelengthNumber => Type is [_, '_', 'w' or 'W', var digit] ? digit : ' ';

    public double? Priority => NumberAt(0);

    public double? Mag => NumberAt(1);

    public double? PmRa => NumberAt(3);

    public double? PmDec => NumberAt(4);

    public static FldObject? Parse(string line)
    {
        // The type is the landmark: the first lone letter that has a name and a position before it.
        var words = Words(line);
        for (var type = 1 + ColonWords; type < words.Length; type++)
        {
            if (!IsType(words[type]))
                continue;
            var nameWords = type - (words[type - 1].Contains(':') ? ColonWords : SpacedWords);
            if (nameWords <= 0 || Position(words[nameWords..type]) is not { } position)
                continue;
            var name = TextThrough(line, words[..nameWords]);
            return new FldObject(name, position.RaDeg, position.DecDeg, words[type], words[(type + 1)..]);
        }

        return null;
    }

    public static string[] Words(string line) => line.Split((char[]?)null, MostWords, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Null if the words are no position, or it is out of range.</summary>
    public static (double RaDeg, double DecDeg)? Position(string[] words)
    {
        if (words.Length is not (ColonWords or SpacedWords))
            return null;
        var half = words.Length / 2;
        if (AngleText.Parse(string.Join(' ', words[..half])) is not { Form: AngleForm.Sexagesimal, Value: >= 0 and < 24 } hours)
            return null;
        if (AngleText.Parse(string.Join(' ', words[half..])) is not { Form: AngleForm.Sexagesimal, Value: >= -90 and <= 90 } dec)
            return null;
        return (AngleText.DegPerHour * hours.Value, dec.Value);
    }

    private static bool IsType(string word) => word is [_] or [_, '_', ..] && char.IsLetter(word[0]);

    /// <summary>The line up to the end of its first words, with the spaces between them as they were.</summary>
    private static string TextThrough(string line, string[] firstWords)
    {
        var end = 0;
        foreach (var word in firstWords)
            end = line.IndexOf(word, end, StringComparison.Ordinal) + word.Length;
        return line[..end];
    }

    private double? NumberAt(int index) =>
        NumberText.TryParse(Rest.ElementAtOrDefault(index), DecimalMark.Either, out var number) ? number : null;
}
