using System.Globalization;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Files;

/// <summary>Gathers the sets of one file, whatever its format, and refuses those that are no orbit.</summary>
internal sealed class CatalogueBuilder(Notes notes)
{
    // These bound the memory and the time that one file can take.
    public const int MostSets = 200_000;
    private const int MostRefused = 10_000;
    private const int LongestName = 80;

    /// <summary>Alpha-5 writes 10 to 33 ten-thousands as a letter, without I and O.</summary>
    private const string Alpha5 = "ABCDEFGHJKLMNPQRSTUVWXYZ";

    private readonly List<ElementSet> sets = [];
    private string? firstRefusal;
    private int refused;

    public Notes Notes => notes;

    /// <summary>A catalogue number in decimal or Alpha-5, as plain decimal.</summary>
    public static string NumberOf(string text)
    {
        var given = text.Trim();
        var letter = given.Length == 5 ? Alpha5.IndexOf(char.ToUpperInvariant(given[0]), StringComparison.Ordinal) : -1;
        var digits = letter >= 0 ? $"{letter + 10}{given[1..]}" : given;
        if (!int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            throw new InputException($"{Notes.Quote(given)} is not a catalogue number");
        return number.ToString(CultureInfo.InvariantCulture);
    }

    /// <param name="place">"line 3" or "object 12".</param>
    /// <param name="read">Throws an <see cref="InputException"/> whose message is the cause.</param>
    public void Add(string place, Func<ElementSet> read)
    {
        if (sets.Count == MostSets)
            throw new InputTooLargeException($"The file has more than the limit of {MostSets} element sets.");
        try
        {
            sets.Add(Checked(read()));
        }
        catch (InputException error)
        {
            Refuse(place, error.Message.TrimEnd('.'));
        }
    }

    public void Refuse(string place, string cause)
    {
        firstRefusal ??= $"At {place}, {cause}.";
        notes.Add("unusable element sets", $"The element set at {place} is left out: {cause}.");
        refused++;
        if (refused > MostRefused)
            throw new InputException($"More than {MostRefused} element sets cannot be used. {firstRefusal}");
    }

    public ElementCatalogue Finish(string format)
    {
        if (sets.Count == 0)
            throw new InputException($"The file has no usable element set. {firstRefusal}".TrimEnd());
        return new ElementCatalogue(format, sets, notes.ToList());
    }

    private static ElementSet Checked(ElementSet set)
    {
        Require.InRange(set.MeanMotionRevPerDay, 1e-6, 20, "the mean motion, in revolutions a day,");
        Require.InRange(set.Eccentricity, 0, 0.9999999, "the eccentricity");
        Require.InRange(set.InclinationDeg, 0, 180, "the inclination");
        Require.InRange(set.NodeDeg, -360, 360, "the ascending node");
        Require.InRange(set.PerigeeDeg, -360, 360, "the argument of perigee");
        Require.InRange(set.MeanAnomalyDeg, -360, 360, "the mean anomaly");
        Require.InRange(set.Bstar, -100, 100, "the drag term");
        Require.InRange(set.Epoch.Year, 1957, 2200, "the epoch's year");
        var name = Notes.OneLine(set.Name).Trim();
        return set with { Name = name.Length == 0 ? null : string.Concat(name.EnumerateRunes().Take(LongestName)) };
    }
}
