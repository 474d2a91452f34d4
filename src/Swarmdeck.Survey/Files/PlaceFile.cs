using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>Reads a place from GeoJSON: lines make a graph, and polygons alone make an open area.</summary>
internal static class PlaceFile
{
    public const int MostBytes = 4 << 20;

    private const int MostWallPoints = 2000;
    private const double WidestM = 50_000;

    /// <summary>No place is this small in metres, and none is wider in degrees.</summary>
    private const double WidestDeg = 0.1;

    /// <summary>Frames hold 32-bit numbers, which would lose millimetres further out than this.</summary>
    private const double FurthestFromOriginM = 10_000;

    public static Place Read(string text, SurveySettings settings)
    {
        if (text.Length > MostBytes)
            throw new InputTooLargeException($"The layout is larger than the limit of {MostBytes >> 20} MB.");
        var given = GeoJsonFeatures.Read(text);
        var entry = EntryOf(given);
        var georeference = GeoreferenceOf(given, entry, settings.Coordinates);
        var features = given.ConvertAll(
            one => one with { Parts = Array.ConvertAll(one.Parts, part => Array.ConvertAll(part, georeference.ToMetres)) });
        Require.InRange(BoundsOf(features).LongerSide, 0.05, WidestM, "The layout's width in metres");

        var seams = features.Where(one => one is { Shape: not Shape.Point, Role: "seam" }).SelectMany(one => one.Parts).ToList();
        Require.InRange(seams.Sum(seam => seam.Length), 0, MostWallPoints, "The number of positions in the layout's seams");
        var lines = features.Where(one => one is { Shape: Shape.Line, Role: not ("seam" or "obstacle") })
            .Select(one => new DrawnLine(one.Parts[0], one.Sampled)).ToList();
        if (features.Exists(one => one is { Shape: Shape.Line, Role: "obstacle" }))
            throw new InputException("An obstacle must be a Polygon, not a line.");

        var floor = FloorOf(features);
        var entryM = georeference.ToMetres(entry);
        if (lines.Count > 0)
            return Network.Join(lines, entryM, settings.SampleSpacingM, seams, floor, georeference);
        return floor is null
            ? throw new InputException("The layout has neither a LineString to drive along nor a Polygon to drive in.")
            : OpenArea.Cover(floor, entryM, settings.SampleSpacingM, seams, georeference);
    }

    private static Bounds BoundsOf(List<Feature> features) => Bounds.Of(features.SelectMany(one => one.Parts).SelectMany(part => part));

    private static Vec2 EntryOf(List<Feature> features)
    {
        var points = features.FindAll(one => one.Shape == Shape.Point);
        var entries = points.Count == 1 ? points : points.FindAll(one => one.Role == "entry");
        return entries is [var entry]
            ? entry.Parts[0][0]
            : throw new InputException($"The layout must have one Point with the property \"role\": \"entry\", and has {entries.Count}.");
    }

    private static Georeference GeoreferenceOf(List<Feature> features, Vec2 entry, SurveyCoordinates? coordinates)
    {
        if (coordinates == SurveyCoordinates.Degrees || (coordinates is null && BoundsOf(features).LongerSide < WidestDeg))
            return Georeference.AboutDegrees(entry);
        var unitM = coordinates == SurveyCoordinates.Feet ? SurveySettings.FootM : 1;
        return new Georeference(entry.Length * unitM > FurthestFromOriginM ? entry : default, new Vec2(unitM, unitM));
    }

    private static Floor? FloorOf(List<Feature> features)
    {
        var polygons = features.Where(one => one is { Shape: Shape.Polygon, Role: not "seam" })
            .ToLookup(one => one.Role == "obstacle", one => one.Parts);
        List<Vec2[]> outlines = [.. polygons[false].Select(rings => rings[0])];
        List<Vec2[]> obstacles = [.. polygons[true].Select(rings => rings[0]), .. polygons[false].SelectMany(rings => rings[1..])];
        Require.InRange(
            outlines.Concat(obstacles).Sum(ring => ring.Length), 0, MostWallPoints, "The number of positions in the layout's polygons");
        if (outlines.Count == 0)
            return null;

        var floor = new Floor(outlines, obstacles);
        return Math.Min(floor.Bounds.Size.X, floor.Bounds.Size.Y) > 0.01
            ? floor
            : throw new InputException("The layout's polygons enclose no area.");
    }
}
