using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

/// <summary>
/// The log of a Safecast bGeigie, or of a detector that copies its format. Each line is an NMEA-style sentence: a header such as $BNRDD,
/// the device, the time, the counts in the last minute, in the last five seconds and in all, whether they are valid, the latitude and
/// longitude in degrees and minutes with their hemispheres, the altitude, whether the fix is valid, and two figures of its quality.
/// </summary>
internal static partial class SafecastLog
{
    // Places among a sentence's fields.
    private const int FirstCount = 3;
    private const int CountIsValid = 6;
    private const int Latitude = 7;
    private const int Longitude = 9;
    private const int FixIsValid = 12;

    /// <summary>The counts that can be mapped, in the order of their fields.</summary>
    private static readonly string[] Counts = ["cpm", "cp5s"];

    public static bool Resembles(string opening) => Sentence().IsMatch(opening);

    /// <summary>A log is written as the detector runs, so a damaged line is usual. It is left out, and does not refuse the file.</summary>
    public static ReadingTable Read(TextReader text, ReadingOptions options, Notes notes)
    {
        var unit = Spelling.Pick("valueColumn", options.ValueColumn ?? Counts[0], Counts, name => name);
        var readings = new ReadingList(notes, inDegrees: true, line => $"line {line}");
        var number = 0;
        while (text.ReadLine() is { } raw)
        {
            number++;
            var line = raw.Trim().Trim('\uFEFF');
            if (line is "" or ['#', ..])
                continue;

            var fields = line.Split(',', StringSplitOptions.TrimEntries);
            if (fields.Length <= FixIsValid || !Sentence().IsMatch(line))
                readings.LeaveOut(number, "damaged rows", "is not a whole sentence");
            else if (!ChecksumHolds(line))
                readings.LeaveOut(number, "damaged rows", "has a wrong checksum");
            else if (!IsValid(fields[FixIsValid]) || PositionOf(fields) is not { } at)
                readings.LeaveOutForNoFix(number);
            else if (!IsValid(fields[CountIsValid]) || !uint.TryParse(fields[FirstCount + Array.IndexOf(Counts, unit)], out var count))
                readings.LeaveOut(number, "rows with no value", "has no valid count");
            else
                readings.Add(number, at, count);
        }

        return readings.Finish(unit, options.KeepFar, "It needs a $BNRDD sentence for each reading.");
    }

    private static bool IsValid(string flag) => flag is "A" or "a";

    /// <summary>The exclusive or of all between the $ and the *. A sentence that has no checksum passes.</summary>
    private static bool ChecksumHolds(string line)
    {
        var star = line.LastIndexOf('*');
        return star < 0 || (int.TryParse(line.AsSpan(star + 1), NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var stated)
            && stated == line[1..star].Aggregate(0, (sum, letter) => sum ^ letter));
    }

    private static Vec2? PositionOf(string[] fields)
    {
        var at = new Vec2(Degrees(fields, Longitude, "E", "W"), Degrees(fields, Latitude, "N", "S"));
        return ReadingTable.IsOnEarth(at) ? at : null;
    }

    /// <summary>3729.6509 is 37° 29.6509′. NaN for anything else.</summary>
    private static double Degrees(string[] fields, int place, string positive, string negative)
    {
        var hemisphere = fields[place + 1].ToUpperInvariant();
        var isNumber = double.TryParse(fields[place], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || number % 100 > 60 || (hemisphere != positive && hemisphere != negative))
            return double.NaN;

        var degrees = Math.Floor(number / 100) + number % 100 / 60;
        return hemisphere == positive ? degrees : -degrees;
    }

    [GeneratedRegex(@"(^|[\r\n])[ \t]{0,40}\$([A-Z]{2,3}RDD|CZRA1),", RegexOptions.IgnoreCase)]
    private static partial Regex Sentence();
}
