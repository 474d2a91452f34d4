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

    public static ElementCatalogue Read(string text, bool ignoreChecksums)
    {
        var collector = new ElementCollector(new Notes());
        var number = 0;
        var named = false;
        string? name = null;
        (string Text, int Number)? first = null;
        foreach (var raw in text.AsSpan().EnumerateLines())
        {
            number++;
            var line = raw.Trim().Trim('\uFEFF').ToString();
            if (line is "" or ['#', ..])
                continue;

            var data = line is ['1' or '2', ' ' or '\u00A0', ..] && line.Count(char.IsAsciiDigit) >= FewestDigits
                ? string.Concat(line.Select(NumberText.Plain))
                : null;
            if (data is ['2', ..] && first is var (above, at))
            {
                collector.Add($"line {at}", () => Parse(name, above, data, $"line {at}", ignoreChecksums, collector.Notes));
                named = named || name is not null;
                name = null;
                first = null;
                continue;
            }

            if (first is { } lone)
            {
                collector.Refuse($"line {lone.Number}", "its second line is missing or cut short");
                name = null;
                first = null;
            }

            if (data is ['1', ..])
                first = (data, number);
            else if (data is not null)
                collector.Refuse($"line {number}", "its first line is missing or cut short");
            if (data is null)
                name = line is ['0', ' ', .. var rest] ? rest : line;
            else if (data[0] != '1')
                name = null;
        }

        if (first is { } last)
            collector.Refuse($"line {last.Number}", "its second line is missing");
        return collector.Finish(named ? "3le" : "tle");
    }

    private static ElementSet Parse(string? name, string one, string two, string place, bool ignoreChecksums, Notes notes)
    {
        if (one.Length < 61 || two.Length < 63 || one[23] != '.' || ((int[])[11, 20, 37, 46, 54]).Any(column => two[column] != '.'))
            throw new InputException("its fields are not in their columns; a line may be cut short, or have lost or gained spaces");

        var id = ElementCollector.NumberOf(Field(one, 3, 7));
        var other = ElementCollector.NumberOf(Field(two, 3, 7));
        if (other != id)
            throw new InputException($"its lines are of different objects, {id} and {other}");
        if (one.Length >= 63 && one[62] == '4')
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

    private static string Field(string line, int first, int last) => line[(first - 1)..last];

    private static double Number(string text, string what) =>
        double.TryParse(text.Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw new InputException($"the {what} {Notes.Quote(text)} is not a number");

    /// <summary>Null if the line has none.</summary>
    private static bool? ChecksumHolds(string line) => line.Length > DataColumns && line[DataColumns] != ' '
        ? line.Take(DataColumns).Sum(c => char.IsAsciiDigit(c) ? c - '0' : c == '-' ? 1 : 0) % 10 == line[DataColumns] - '0'
        : null;

    /// <summary>Day 366 of a common year, which some sources issue, is the next New Year's Day.</summary>
    private static DateTime EpochOf(int year, double day) => new DateTime(year + (year < 57 ? 2000 : 1900), 1, 1, 0, 0, 0, DateTimeKind.Utc)
        .AddTicks((long)Math.Round((Require.InRange(day, 0, 367, "the epoch's day") - 1) * TimeSpan.TicksPerDay));

    /// <summary>"-11606-4" is -0.11606e-4. The exponent may lack its sign, or take the sign's column for a second digit.</summary>
    private static double DragOf(string text)
    {
        if (Exponential().Match(text) is { Success: true, Groups: var parts })
            return double.Parse($"{parts[1]}0.{parts[2]}e{parts[3].Value.Trim()}", CultureInfo.InvariantCulture);
        return text.Trim('0') is "" or "-" or "+" ? 0 : throw new InputException($"the drag term {Notes.Quote(text)} is not a number");
    }

    [GeneratedRegex("^([+-]?)([0-9]{5})([-+ 0][0-9]{1,2})$")]
    private static partial Regex Exponential();
}
