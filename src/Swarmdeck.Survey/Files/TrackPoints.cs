using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

/// <summary>
/// The points of a GPX or KML file. Neither format has a place for a reading, so programs put it in an extension, a name or a description.
/// Every number that a point carries is kept under its name, and the reading is chosen among those as a table's column is.
/// </summary>
internal sealed partial class TrackPoints
{
    /// <summary>These bound the memory: the differently named numbers of a file, and its points, which need not all be readings.</summary>
    private const int MostNames = 40;

    private const int MostPoints = 2 * ReadingList.Most;

    private readonly List<(int Line, Vec2? At)> points = [];

    /// <summary>By name: the unit that first came with it, and the value of each point up to the last that has one.</summary>
    private readonly OrderedDictionary<string, (string Unit, List<double> Values)> columns = new(StringComparer.OrdinalIgnoreCase);

    public int Count => points.Count;

    /// <summary>Adds a point, which has no fix unless both its numbers are a position.</summary>
    public void Add(int line, string? longitude, string? latitude)
    {
        if (Count == MostPoints)
            throw new InputTooLargeException($"The file has more than the limit of {MostPoints} points. Average or thin them.");

        var at = new Vec2(NumberIn(longitude, DecimalMark.Either), NumberIn(latitude, DecimalMark.Either));
        points.Add((line, ReadingTable.IsOnEarth(at) ? at : null));
    }

    public void LoseFix(int point) => points[point] = (points[point].Line, null);

    /// <summary>Gives a point a value, if the text is a number with or without a unit after it.</summary>
    public void Set(int point, string name, string text)
    {
        var match = Quantity().Match(text);
        var value = NumberIn(match.Groups["number"].Value, DecimalMark.Unknown);
        if (double.IsNaN(value) || (columns.Count == MostNames && !columns.ContainsKey(name)))
            return;

        // A value in another unit than the first is another quantity, and is no reading of this one.
        var unit = match.Groups["unit"].Value;
        columns.TryAdd(name, (unit, []));
        var (usualUnit, values) = columns[name];
        while (values.Count <= point)
            values.Add(double.NaN);
        values[point] = unit.Equals(usualUnit, StringComparison.OrdinalIgnoreCase) ? value : double.NaN;
    }

    public ReadingTable Finish(ReadingOptions options, Notes notes)
    {
        if (Count == 0)
            throw new InputException("The file has no readings. It needs a waypoint, a track point or a placemark for each.");

        var name = Choose(options.ValueColumn);
        if (options.ValueColumn is null && columns.Count > 1)
            notes.Add($"The readings are those named {Notes.Quote(name)}. Not used: {Listed(columns.Keys.Where(other => other != name))}.");

        var (unit, values) = columns[name];
        var readings = new ReadingList(notes, inDegrees: true, line => $"line {line}");
        foreach (var (point, (line, at)) in points.Index())
        {
            if (at is null)
                readings.LeaveOutForNoFix(line);
            else if (point >= values.Count || double.IsNaN(values[point]))
                readings.LeaveOutForNoValue(line);
            else
                readings.Add(line, at.Value, values[point]);
        }

        return readings.Finish(unit, options.KeepFar, "");
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Select(name => Notes.Quote(name)));

    private static double NumberIn(string? text, DecimalMark mark) =>
        NumberText.TryParse(text.AsSpan().Trim(), mark, out var number) && Math.Abs(number) <= ReadingTable.LargestNumber
            ? number
            : double.NaN;

    /// <summary>The one with a reading's usual name, or else the only one that a receiver does not write by itself.</summary>
    private string Choose(string? chosen)
    {
        if (columns.Count == 0)
            throw new InputException("The file's points have positions, but no numbers to map.");
        if (chosen is not null && columns.ContainsKey(chosen))
            return chosen;

        var usual = columns.Keys.Where(ReadingTable.IsValueName).ToList();

        // A label that is a bare number is more likely a point's place in its list than a reading.
        var others = columns.Keys
            .Where(name => !Housekeeping().IsMatch(name) && (!Label().IsMatch(name) || columns[name].Unit != "")).ToList();
        if (chosen is null && (usual.Count > 0 ? usual : others) is [var only])
            return only;

        var doubt = chosen is null ? "Which of the points' numbers is the reading?" : $"The points have no number {Notes.Quote(chosen)}.";
        throw new InputException($"{doubt} Set valueColumn to one of {Listed(columns.Keys)}.")
        {
            Option = "valueColumn",
            Choices = [.. columns.Keys],
        };
    }

    [GeneratedRegex(@"^\s*(?<number>[-+−]?[0-9.,]{1,40}([eE][-+]?[0-9]{1,3})?)\s{0,4}(?<unit>[\p{L}°%][\p{L}°%/²³]{0,11})?\s*$")]
    private static partial Regex Quantity();

    [GeneratedRegex(
        "^(ele|altitude|[hvp]dop|sat|speed|course|heading|magvar|geoidheight|ageofdgpsdata|dgpsid|id)$", RegexOptions.IgnoreCase)]
    private static partial Regex Housekeeping();

    [GeneratedRegex("^(name|cmt|desc|description)$")]
    private static partial Regex Label();
}
