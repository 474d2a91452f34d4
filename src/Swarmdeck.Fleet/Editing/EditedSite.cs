using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Editing;

/// <summary>
/// A site with its edits, as it is stored. An edit is put to use by reading this, just as a restart does, so the two cannot differ.
/// </summary>
/// <param name="Site">The whole of it, as GeoJSON.</param>
/// <param name="SettingsPlaces">Those of the settings that have become part of it, as they were then.</param>
internal sealed record EditedSite(JsonElement Site, IReadOnlyList<SitePlace> SettingsPlaces, IReadOnlyList<SupervisedZone> SettingsZones)
{
    /// <param name="document">Null if the site has not been edited.</param>
    public static FleetSetup Restore(FleetSetup unedited, byte[]? document) =>
        document is null ? unedited : JsonSerializer.Deserialize<EditedSite>(document, WireJson.Options)!.Onto(unedited);

    /// <summary>An unedited setup with this site in place of its own.</summary>
    public FleetSetup Onto(FleetSetup setup)
    {
        var given = setup.Settings;
        var settings = given with
        {
            Places = [.. given.Places.Except(SettingsPlaces)],
            Supervision = given.Supervision with { Zones = [.. given.Supervision.Zones.Where(zone => !HasTakenOver(zone))] },
        };
        var site = Blame.On(Blame.Layout, () => GeoJsonSite.Read(Site, "The edited site", settings));
        return setup.With(site with { Findings = [.. FindingsThatHold(setup, site)], NewlyRead = [] }, settings);
    }

    /// <summary>What was said of the layout's file, and of each gap that got no built lane, until one is drawn there.</summary>
    private static IEnumerable<SiteFinding> FindingsThatHold(FleetSetup unedited, FleetSite site)
    {
        if (unedited.Drawn.Lanes.Count > 0)
            return unedited.Drawn.Findings;

        var drawn = site.Lanes.Where(lane => !lane.Passing).Select(lane => new Segment(lane.FromM, lane.ToM)).ToList();
        return unedited.Map.Site.Findings.Where(finding => finding.AtM is not { } atM
            || !drawn.Exists(way => way.DistanceTo(site.Levels.ToPlane(atM, finding.Level)) < unedited.Map.RadiusM));
    }

    private bool HasTakenOver(SupervisedZone zone) =>
        SettingsZones.Any(taken => (taken.Id, taken.Level) == (zone.Id, zone.Level) && taken.PolygonM.SequenceEqual(zone.PolygonM));
}
