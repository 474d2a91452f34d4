using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Files;

/// <summary>
/// Two-line element sets, with or without a line for the name. Columns are counted from 1, as in the format's definition.
/// </summary>
internal static partial class TleFile
{
    private const int DataColumns = 68;

    /// <summary>A name has 24 characters, so a longer line that is mostly digits is data even where a name begins with "1 ".</summary>
    private const int FewestDigits = 20;

    /// <summary>A two-digit year under this is in the 2000s: nothing was launched before 1957.</summary>
    private const int FirstYear = 57;

    private static readonly int[] PointsOfSecondLine = [12, 21, 38, 47, 55];

    public static ElementCatalogue Read(string text, bool ignoreChecksums)
    {
        var pairer = new LinePairer(ignoreChecksums);
        var number = 0;
        foreach (var raw in text.AsSpan().EnumerateLines())
        {
            number++;
            var line = raw.Trim().Trim('\uFEFF').ToString();
            if (line is "" or ['#', ..])
                continue;

            if (!IsData(line))
                pairer.TakeName(line is ['0', ' ', .. var name] ? name : line);
            else if (line[0] == '1')
                pairer.TakeFirst(Plain(line), number);
            else
                pairer.TakeSecond(Plain(line), number);
        }

        return pairer.Finish();
    }

    private static bool IsData(string line) => line is ['1' or '2', ' ' or '\u00A0', ..] && line.Count(char.IsAsciiDigit) >= FewestDigits;

    /// <summary>Without the spaces and minus signs that a word processor puts in.</summary>
    private static string Plain(string line) => string.Concat(line.Select(NumberText.Plain));

    /// <summary>Each line must reach its last needed field, and have its decimal points where they belong.</summary>
    private static bool IsInColumns(string one, string two) =>
        one.Length >= 61 && two.Length >= 63 && Column(one, 24) == '.' && PointsOfSecondLine.All(column => Column(two, column) == '.');

    private static ElementSet Parse(string? name, string one, string two, string place, bool ignoreChecksums, Notes notes)
    {
        if (!IsInColumns(one, two))
            throw new InputException("its fields are not in their columns; a line may be cut short, or have lost or gained spaces");

        var id = CatalogueBuilder.NumberOf(Field(one, 3, 7));
        var other = CatalogueBuilder.NumberOf(Field(two, 3, 7));
        if (other != id)
            throw new InputException($"its lines are of different objects, {id} and {other}");
        if (one.Length >= 63 && Column(one, 63) == '4')
            throw new InputException($"object {id} is fitted for SGP4-XP, which is another theory");

        bool?[] sums = [ChecksumHolds(one), ChecksumHolds(two)];
        if (sums.Contains(false) && !ignoreChecksums)
            throw new InputException($"object {id} has a wrong checksum, so a digit may be damaged");
        if (sums.Contains(false))
            notes.Add("wrong checksums", $"Object {id} at {place} has a wrong checksum, and is read as it stands.");
        else if (sums.Contains(null))
            notes.Add("missing checksums", $"Object {id} at {place} has no checksum, so damage to it would go unnoticed.");

        return new ElementSet
        {
            NoradId = id,
            Name = name,
            Epoch = EpochOf((int)Number(Field(one, 19, 20), "year"), Number(Field(one, 21, 32), "day")),
            Bstar = DragOf(Field(one, 54, 61).Trim()),
            InclinationDeg = Number(Field(two, 9, 16), "inclination"),
            NodeDeg = Number(Field(two, 18, 25), "ascending node"),
            Eccentricity = Number("." + Field(two, 27, 33).Replace(' ', '0'), "eccentricity"),
            PerigeeDeg = Number(Field(two, 35, 42), "argument of perigee"),
            MeanAnomalyDeg = Number(Field(two, 44, 51), "mean anomaly"),
            MeanMotionRevPerDay = Number(Field(two, 53, 63), "mean motion"),
        };
    }

    private static char Column(string line, int column) => line[column - 1];

    private static string Field(string line, int first, int last) => line[(first - 1)..last];

    private static double Number(string text, string what)
    {
        var parsed = double.TryParse(text.Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value);
        if (!parsed || !double.IsFinite(value))
            throw new InputException($"the {what} {Notes.Quote(text)} is not a number");
        return value;
    }

    /// <summary>Null if the line has none.</summary>
    private static bool? ChecksumHolds(string line)
    {
        if (line.Length <= DataColumns || line[DataColumns] == ' ')
            return null;
        return line.Take(DataColumns).Sum(ChecksumValue) % 10 == line[DataColumns] - '0';
    }

    private static int ChecksumValue(char c) => c switch
    {
        >= '0' and <= '9' => c - '0',
        '-' => 1,
        _ => 0,
    };

    /// <summary>Day 366 of a common year, which some sources issue, is the next New Year's Day.</summary>
    private static DateTime EpochOf(int year, double day)
    {
        Require.InRange(day, 0, 367, "the epoch's day");
        var century = year < FirstYear ? 2000 : 1900;
        var newYear = new DateTime(century + year, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        return newYear.AddTicks((long)Math.Round((day - 1) * TimeSpan.TicksPerDay));
    }

    /// <summary>"-11606-4" is -0.11606e-4. The exponent may lack its sign, or take the sign's column for a second digit.</summary>
    private static double DragOf(string text)
    {
        if (Exponential().Match(text) is { Success: true, Groups: var parts })
            return double.Parse($"{parts[1]}0.{parts[2]}e{parts[3].Value.Trim()}", CultureInfo.InvariantCulture);
        return text.Trim('0') is "" or "-" or "+" ? 0 : throw new InputException($"the drag term {Notes.Quote(text)} is not a number");
    }

    [GeneratedRegex("^([+-]?)([0-9]{5})([-+ 0][0-9]{1,2})$")]
    private static partial Regex Exponential();

    /// <summary>Gathers a name, a first line and a second line into each set, and refuses a line that has no partner.</summary>
    private sealed class LinePairer(bool ignoreChecksums)
    {
        private readonly CatalogueBuilder catalogue = new(new Notes());
        private string? name;
        private (string Text, int Number)? first;
        private bool anyIsNamed;

        public void TakeName(string text)
        {
            RefuseLoneFirst();
            name = text;
        }

        public void TakeFirst(string text, int number)
        {
            RefuseLoneFirst();
            first = (text, number);
        }

        public void TakeSecond(string text, int number)
        {
            if (first is var (above, aboveNumber))
            {
                var place = $"line {aboveNumber}";
                catalogue.Add(place, () => Parse(name, above, text, place, ignoreChecksums, catalogue.Notes));
                anyIsNamed |= name is not null;
            }
            else
            {
                catalogue.Refuse($"line {number}", "its first line is missing or cut short");
            }

            name = null;
            first = null;
        }

        public ElementCatalogue Finish()
        {
            if (first is { } last)
                catalogue.Refuse($"line {last.Number}", "its second line is missing");
            return catalogue.Finish(anyIsNamed ? "3le" : "tle");
        }

        private void RefuseLoneFirst()
        {
            if (first is not { } lone)
                return;

            catalogue.Refuse($"line {lone.Number}", "its second line is missing or cut short");
            name = null;
            first = null;
        }
    }
}
