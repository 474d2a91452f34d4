using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

/// <summary>Describes a place, with the default settings, or a table, log or track of readings.</summary>
internal sealed partial class SurveyInspector : IFileInspector
{
    public Likeness LikenessOf(string opening)
    {
        if (ReadingFile.IsLogOrTrack(opening))
            return Likeness.Certain;
        if (!IsJson(opening))
            return ValueHeading().IsMatch(opening) ? Likeness.Possible : Likeness.Faint;
        if (SurveyMark().IsMatch(opening))
            return Likeness.Certain;
        return opening.Contains("\"coordinates\"", StringComparison.Ordinal) ? Likeness.Likely : Likeness.Faint;
    }

    public Inspection Describe(string path, Stream file)
    {
        bool isJson;
        using (var content = ContentStream.Open(file, long.MaxValue))
            isJson = IsJson(TextFile.Preview(content));

        file.Position = 0;
        return isJson ? DescribePlace(TextFile.ReadAll(file, PlaceFile.MostBytes)) : DescribeReadings(file);
    }

    /// <summary>It may begin with a comment.</summary>
    private static bool IsJson(string opening) => opening.TrimStart() is ['{' or '/', ..] && opening.Contains('{');

    private static Inspection DescribeReadings(Stream file)
    {
        var table = ReadingTable.Read(file, new ReadingOptions());
        var readings = table.Readings.Select(one => new { one.AtM.X, one.AtM.Y, one.Value });
        return new Inspection(new { format = "surveyReadings", table.InDegrees, readings, table.Warnings }, table.Warnings);
    }

    private static Inspection DescribePlace(string text)
    {
        var site = Worksites.Of(new InstallationSpec { Id = "inspected", Kind = SurveyKind.Name, Layout = text });
        var warnings = Worksites.Unreached(site, []);
        var description = new
        {
            format = site.Place.IsOpen ? "surveyArea" : "surveyGraph",
            site.Place.EntryM,
            sizeM = site.Place.Bounds.Size,
            sites = site.Place.Sites.Length,
            seams = site.Place.SeamsM.Count,
            site.TetherM,
            warnings,
        };
        return new Inspection(description, warnings);
    }

    /// <summary>A role or a property that a fleet's site never has.</summary>
    [GeneratedRegex("""["']role["']\s*:\s*["'](entry|seam)["']|["']sample["']\s*:""", RegexOptions.IgnoreCase)]
    private static partial Regex SurveyMark();

    [GeneratedRegex(@"\b(value|reading)s?\b", RegexOptions.IgnoreCase)]
    private static partial Regex ValueHeading();
}
