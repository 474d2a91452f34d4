using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Files;

/// <summary>Describes a site as GeoJSON with its lanes built, which any map viewer shows and an installation takes as its layout.</summary>
internal sealed class SiteInspector : IFileInspector
{
    private static readonly string[] Signs = ["\"Feature", "\"features\"", "\"layouts\"", "type octile", "image:"];

    public object? TryDescribe(string path, Stream file)
    {
        var head = new byte[16 << 10];
        var opening = Encoding.Latin1.GetString(head, 0, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        if (opening.Contains('\0') || !Signs.Any(opening.Contains))
            return null;

        file.Position = 0;
        var settings = new FleetSettings();
        if (SiteReader.TryRead(TextFile.ReadAll(file, SiteReader.MostBytes), SiteReader.Beside(path), settings) is not { } drawn)
            return null;
        var site = WithLanes(drawn, settings);
        var lanesBuilt = drawn.Lanes.Count == 0;
        return new
        {
            site.Format,
            site.MapId,
            floorM2 = site.Floor is { } floor ? Math.Round(floor.Area.Area, 2) : (double?)null,
            lanes = site.Lanes.Count,
            lanesBuilt,
            site.Places,
            site.Warnings,
            type = "FeatureCollection",
            features = GeoJsonSite.Features(lanesBuilt ? site : drawn, lanesBuilt),
        };
    }

    /// <summary>A floor too tight for robots of the usual size may still suit smaller ones.</summary>
    private static FleetSite WithLanes(FleetSite drawn, FleetSettings settings)
    {
        try
        {
            return FleetSetup.WithLanes(drawn, settings);
        }
        catch (InputException error) when (drawn.Floor is not null)
        {
            return drawn with { Warnings = [.. drawn.Warnings, error.Message] };
        }
    }
}
