using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>Gathers the readings of one file, whatever its format, and leaves out and names those whose position cannot be right.</summary>
/// <param name="placeOf">"line 12" for 12.</param>
internal sealed class ReadingList(Notes notes, bool inDegrees, Func<long, string> placeOf)
{
    /// <summary>Bounds the time and the memory of a map.</summary>
    public const int Most = 200_000;

    /// <summary>Readings are strays if they are this many times further from the middle than all the others are.</summary>
    private const double StrayGap = 10;

    /// <summary>No more places than two, or this share of them all, are strays: more are a second site.</summary>
    private const double MostStrayShare = 0.01;

    /// <summary>Fewer places than this have no crowd to stray from.</summary>
    private const int FewestPlaces = 10;

    private readonly List<(SurveyReading Reading, long Row)> rows = [];
    private string? firstLeftOut;

    public void Add(long row, Vec2 at, double value)
    {
        // A receiver without a fix writes zeros, and nobody surveys the open sea there.
        if (inDegrees && at == default)
            LeaveOutForNoFix(row);
        else if (rows.Count == Most)
            throw new InputTooLargeException($"The file has more than the limit of {Most} readings. Average or thin them.");
        else
            rows.Add((new SurveyReading(at, value), row));
    }

    public void LeaveOutForNoFix(long row) => LeaveOut(row, "rows with no fix", "has no position fix");

    public void LeaveOutForNoValue(long row) => LeaveOut(row, "rows with no value", "has no value");

    public void LeaveOut(long row, string sort, string cause)
    {
        var note = $"The row on {placeOf(row)} {cause}, and is left out.";
        firstLeftOut ??= note;
        notes.Add(sort, note);
    }

    /// <param name="needed">What a file of this format must have, for one that has no readings.</param>
    public ReadingTable Finish(string unit, bool keepFar, string needed)
    {
        if (rows.Count == 0)
            throw new InputException($"The file has no readings. {firstLeftOut ?? needed}");

        var strays = keepFar ? [] : Strays();
        foreach (var (reading, row) in rows.Where(row => strays.Contains(row.Reading.AtM)))
            LeaveOut(row, "rows far from all others", $"is at ({reading.AtM.X}, {reading.AtM.Y}), far from all the others");
        if (strays.Count > 0)
            notes.Add("To keep rows that are far from the others, set keepFar (--keep-far).");

        var kept = rows.Select(row => row.Reading).Where(reading => !strays.Contains(reading.AtM));
        return new ReadingTable([.. kept], inDegrees, Notes.OneLine(unit), notes.ToList());
    }

    /// <summary>It counts places and not rows, as a receiver that is lost repeats one wrong place many times.</summary>
    private HashSet<Vec2> Strays()
    {
        var places = rows.Select(row => row.Reading.AtM).Distinct().ToArray();
        if (places.Length < FewestPlaces)
            return [];

        var middle = new Vec2(places.Select(place => place.X).Median(), places.Select(place => place.Y).Median());
        var georeference = inDegrees ? Georeference.AboutDegrees(middle) : Georeference.Identity with { Origin = middle };
        var distances = Array.ConvertAll(places, place => georeference.ToMetres(place).Length);
        Array.Sort(distances, places);
        for (var first = places.Length - Math.Max(2, (int)(MostStrayShare * places.Length)); first < places.Length; first++)
        {
            if (distances[first] > StrayGap * distances[first - 1])
                return [.. places[first..]];
        }

        return [];
    }
}
