using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

/// <summary>Describes a place, with the default settings, or a table of readings.</summary>
internal sealed class SurveyInspector : IFileInspector
{
    public object? TryDescribe(string path, Stream file)
    {
        string? text = null;
        try
        {
            text = TextFile.ReadAll(file, PlaceFile.MostBytes);
        }
        catch (InputException)
        {
            // A workbook, perhaps.
        }

        if (text?.TrimStart() is ['{' or '/', ..] && text.Contains('{'))
            return text.Contains("\"coordinates\"", StringComparison.Ordinal) ? DescribePlace(text) : null;

        try
        {
            file.Position = 0;
            var table = ReadingTable.Read(file, new ReadingOptions());
            var readings = table.Readings.Select(one => new { one.AtM.X, one.AtM.Y, one.Value });
            return new { format = "surveyReadings", table.InDegrees, readings, table.Warnings };
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static object DescribePlace(string text)
    {
        var site = Worksites.Of(new InstallationSpec { Id = "inspected", Kind = SurveyKind.Name, Layout = text });
        return new
        {
            format = site.Place.IsOpen ? "surveyArea" : "surveyGraph",
            site.Place.EntryM,
            sizeM = site.Place.Bounds.Size,
            sites = site.Place.Sites.Length,
            seams = site.Place.SeamsM.Count,
            site.TetherM,
            warnings = Worksites.Unreached(site, []),
        };
    }
}
