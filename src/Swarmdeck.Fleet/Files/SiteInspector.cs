using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>
/// Checks a site as an installation would, and describes it as GeoJSON with its lanes built, which any map viewer shows and an
/// installation takes as its layout.
/// </summary>
internal sealed class SiteInspector : IFileInspector
{
    private static readonly string[] Signs =
        ["\"Feature", "\"features\"", "\"layouts\"", "type octile", "image:", "levels:", "crowd_sim:", "<model"];

    public Likeness LikenessOf(string opening) => !opening.Contains('\0') && Signs.Any(opening.Contains) ? Likeness.Likely : Likeness.Faint;

    public Inspection Describe(string path, Stream file) => Describe(path, file, new InspectionExtras([], Settings: null));

    public Inspection Describe(string path, Stream file, InspectionExtras extras)
    {
        var settings = SettingsOf(extras);
        var drawn = SiteReader.TryRead(TextFile.ReadAll(file, SiteReader.MostBytes), SiteReader.Beside(path), settings)
            ?? throw new InputException($"This is no site: not {SiteReader.Sorts}.");
        if (drawn.Excused is { } flaw)
            throw flaw;

        var (site, findings) = Check(drawn, settings);
        var warnings = findings.Select(finding => finding.Message).ToList();
        var lanesBuilt = drawn.Lanes.Count == 0;
        var description = new
        {
            site.Format,
            site.MapId,
            floorM2 = site.Floor is { } floor ? Math.Round(floor.Area.Area, 2) : (double?)null,
            levels = site.Levels.Select(level => level.Id),
            lanes = site.Lanes.Count,
            lanesBuilt,
            doors = site.Doors.Count,
            lifts = site.Lifts.Count,
            places = drawn.Places.Select(place =>
                place with { PositionM = site.Levels.ToOwn(place.PositionM), Level = site.Levels.At(place.PositionM)?.Id }),
            warnings,
            findings,
            type = "FeatureCollection",
            features = GeoJsonSiteWriter.Features(lanesBuilt ? drawn with { Lanes = site.Lanes } : drawn, lanesBuilt),
        };
        return new Inspection(description, warnings);
    }

    private static FleetSettings SettingsOf(InspectionExtras extras)
    {
        var settings = extras.Settings is { } given ? StrictJson.Read<FleetSettings>(given, "settings") : new FleetSettings();
        var files = new Dictionary<string, byte[]>(settings.Files ?? new Dictionary<string, byte[]>());
        foreach (var path in extras.Paths)
            files[Path.GetFileName(path)] = SiteFiles.Load(path) ?? throw new InputException($"There is no file {Notes.Quote(path)}.");
        return settings with { Files = files };
    }

    /// <summary>A site that does not suit these robots, such as a floor that is too tight for them, may still suit others.</summary>
    private static (FleetSite Site, IReadOnlyList<SiteFinding> Findings) Check(FleetSite drawn, FleetSettings settings)
    {
        try
        {
            var setup = new FleetSetup(drawn, settings, usualRobots: 0);
            return (setup.Map.Site, setup.Findings);
        }
        catch (InputException error) when (drawn.Floor is not null || drawn.Lanes.Count > 0)
        {
            return (drawn, [.. drawn.Findings, new SiteFinding(SiteFindingCode.Note, error.Message)]);
        }
    }
}
