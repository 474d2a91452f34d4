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
    private const int MostWords = 32;

    public static FldObject? Parse(string line)
    {
        // The type is the landmark: the first lone letter that has a position before it.
        var words = Words(line);
        for (var type = 3; type < words.Length; type++)
        {
            if (words[type] is not ([_] or [_, '_', ..]) || !char.IsLetter(words[type][0]))
                continue;
            var start = type - (words[type - 1].Contains(':') ? 2 : 6);
            if (start <= 0 || Position(words[start..type]) is not var (raDeg, decDeg))
                continue;
            var nameEnd = words[..start].Aggregate(0, (end, word) => line.IndexOf(word, end, StringComparison.Ordinal) + word.Length);
            return new FldObject(line[..nameEnd], raDeg, decDeg, words[type], words[(type + 1)..]);
        }

        return null;
    }

    public static string[] Words(string line) => line.Split((char[]?)null, MostWords, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>From h m s d m s, as six words or as two with colons.</summary>
    public static (double RaDeg, double DecDeg)? Position(string[] words) =>
        words.Length is 2 or 6
        && AngleText.Parse(string.Join(' ', words[..(words.Length / 2)])) is { Form: AngleForm.Sexagesimal, Value: >= 0 and < 24 } ra
        && AngleText.Parse(string.Join(' ', words[(words.Length / 2)..])) is { Form: AngleForm.Sexagesimal, Value: >= -90 and <= 90 } dec
            ? (15 * ra.Value, dec.Value)
            : null;

    public double? Number(int index) =>
        NumberText.TryParse(Rest.ElementAtOrDefault(index), DecimalMark.Either, out var number) ? number : null;
}
