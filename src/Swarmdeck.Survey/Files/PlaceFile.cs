using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>Reads a place from GeoJSON: lines make a graph, and polygons alone make an open area.</summary>
internal static class PlaceFile
{
    public const int MostBytes = 4 << 20;

    /// <summary>Joining lines costs more than in proportion to their positions.</summary>
    private const int MostPositions = 10_000;

    /// <summary>Every step of a drive is tested against each wall, and every site against each seam.</summary>
    private const int MostWallPoints = 2000;

    /// <summary>Beyond any projected coordinate on Earth, in metres or in feet.</summary>
    private const double LargestCoordinate = 1e8;

    /// <summary>The least spacing of sites that the settings allow.</summary>
    private const double NarrowestM = 0.05;

    /// <summary>A wider layout is more likely in the wrong unit than within the reach of a tether.</summary>
    private const double WidestM = 50_000;

    /// <summary>No place is this small in metres, and none is wider in degrees.</summary>
    private const double WidestDeg = 0.1;

    /// <summary>A floor no wider than this is a line that was drawn as a polygon.</summary>
    private const double NarrowestFloorM = 0.01;

    /// <summary>Frames hold 32-bit numbers, which would lose millimetres further out than this.</summary>
    private const double FurthestFromOriginM = 10_000;

    /// <summary>The properties in which drawing tools keep a role, likeliest first.</summary>
    private static readonly string[] RoleKeys = ["role", "type", "kind", "name"];

    private enum Role
    {
        None,
        Entry,
        Seam,
        Obstacle,
    }

    public static Place Read(string text, SurveySettings settings)
    {
        if (text.Length > MostBytes)
            throw new InputTooLargeException($"The layout is larger than the limit of {MostBytes >> 20} MB.");

        var drawn = FiguresIn(text);
        var entry = EntryOf(drawn);
        var georeference = GeoreferenceOf(drawn, entry, settings.Coordinates);
        var figures = drawn.ConvertAll(figure => figure.InMetres(georeference));
        Require.InRange(BoundsOf(figures).LongerSide, NarrowestM, WidestM, "The layout's width in metres");

        var seams = SeamsOf(figures);
        var lines = LinesOf(figures);
        var floor = FloorOf(figures);
        var entryM = georeference.ToMetres(entry);
        if (lines.Count > 0)
            return Network.Join(lines, entryM, settings.SampleSpacingM, seams, floor, georeference);
        if (floor is null)
            throw new InputException("The layout has neither a LineString to drive along nor a Polygon to drive in.");
        return OpenArea.Cover(floor, entryM, settings.SampleSpacingM, seams, georeference);
    }

    private static List<Figure> FiguresIn(string text)
    {
        var json = StrictJson.Parse(text.TrimStart('\uFEFF'), "The layout");
        var figures = new List<Figure>();
        var positions = 0;
        foreach (var feature in GeoJsonFile.Read(json, "layout"))
        {
            // What could not be read might be a wall, so the rover does not go without it.
            if (feature.Flaw is { } flaw)
                throw new InputException(flaw);

            var role = RoleOf(feature);
            var sampled = feature.Flag("sample") ?? true;
            foreach (var geometry in feature.Geometries)
            {
                var parts = PartsOf(geometry);
                var asDrawn = geometry.Shape == GeoJsonShape.Polygon ? geometry.Rings() : parts;
                positions += asDrawn.Sum(part => part.Length);
                figures.Add(new Figure(geometry.Shape, parts, role, sampled));
            }
        }

        if (positions > MostPositions)
            throw new InputTooLargeException($"The layout has more than the limit of {MostPositions} positions. Simplify its lines.");
        return figures;
    }

    private static Role RoleOf(GeoJsonFeature feature) =>
        RoleKeys.Select(key => RoleNamed(feature.Word(key))).FirstOrDefault(role => role != Role.None);

    private static Role RoleNamed(string? word) => word switch
    {
        "entry" => Role.Entry,
        "seam" => Role.Seam,
        "obstacle" => Role.Obstacle,
        _ => Role.None,
    };

    private static Vec2[][] PartsOf(GeoJsonGeometry geometry)
    {
        Vec2[][] parts = geometry.Shape switch
        {
            GeoJsonShape.Point => [[geometry.Point()]],
            GeoJsonShape.Line => [geometry.Line()],
            _ => geometry.ClosedRings(),
        };
        var coordinates = parts.SelectMany(part => part).SelectMany(position => new[] { position.X, position.Y });
        Require.InRange(coordinates.MaxBy(Math.Abs), -LargestCoordinate, LargestCoordinate, $"Each number in {geometry.Path}");
        return parts;
    }

    private static Bounds BoundsOf(List<Figure> figures) => Bounds.Of(figures.SelectMany(one => one.Parts).SelectMany(part => part));

    private static Vec2 EntryOf(List<Figure> figures)
    {
        var points = figures.FindAll(one => one.Shape == GeoJsonShape.Point);
        var entries = points.Count == 1 ? points : points.FindAll(one => one.Role == Role.Entry);
        if (entries is not [var entry])
            throw new InputException($"The layout must have one Point with the property \"role\": \"entry\", and has {entries.Count}.");
        return entry.Parts[0][0];
    }

    private static Georeference GeoreferenceOf(List<Figure> figures, Vec2 entry, SurveyCoordinates? given)
    {
        var coordinates = given ?? (BoundsOf(figures).LongerSide < WidestDeg ? SurveyCoordinates.Degrees : SurveyCoordinates.Metres);
        if (coordinates == SurveyCoordinates.Degrees)
            return Georeference.AboutDegrees(entry);

        var unitM = coordinates == SurveyCoordinates.Feet ? SurveySettings.FootM : 1;
        var origin = entry.Length * unitM > FurthestFromOriginM ? entry : default;
        return new Georeference(origin, new Vec2(unitM, unitM));
    }

    private static List<Vec2[]> SeamsOf(List<Figure> figures)
    {
        var seams = figures.Where(one => one is { Shape: not GeoJsonShape.Point, Role: Role.Seam }).SelectMany(one => one.Parts).ToList();
        Require.InRange(seams.Sum(seam => seam.Length), 0, MostWallPoints, "The number of positions in the layout's seams");
        return seams;
    }

    private static List<DrawnLine> LinesOf(List<Figure> figures)
    {
        var lines = figures.FindAll(one => one is { Shape: GeoJsonShape.Line, Role: not Role.Seam });
        if (lines.Exists(line => line.Role == Role.Obstacle))
            throw new InputException("An obstacle must be a Polygon, not a line.");
        return lines.ConvertAll(line => new DrawnLine(line.Parts[0], line.Sampled));
    }

    /// <summary>Null if no polygon is a floor. The holes of a floor are obstacles; those of an obstacle cannot be reached.</summary>
    private static Floor? FloorOf(List<Figure> figures)
    {
        var polygons = figures.FindAll(one => one is { Shape: GeoJsonShape.Polygon, Role: not Role.Seam });
        var floors = polygons.FindAll(one => one.Role != Role.Obstacle);
        var outlines = floors.ConvertAll(one => one.Parts[0]);
        var solids = polygons.Where(one => one.Role == Role.Obstacle).Select(one => one.Parts[0]);
        var holes = floors.SelectMany(one => one.Parts[1..]);
        List<Vec2[]> obstacles = [.. solids, .. holes];
        var positions = outlines.Concat(obstacles).Sum(ring => ring.Length);
        Require.InRange(positions, 0, MostWallPoints, "The number of positions in the layout's polygons");
        if (outlines.Count == 0)
            return null;

        var floor = new Floor(outlines, obstacles);
        if (Math.Min(floor.Bounds.Size.X, floor.Bounds.Size.Y) <= NarrowestFloorM)
            throw new InputException("The layout's polygons enclose no area.");
        return floor;
    }

    /// <summary>One geometry, with what its feature's properties say of it.</summary>
    /// <param name="Parts">A point or a line has one; a polygon has its outline, then its holes.</param>
    private sealed record Figure(GeoJsonShape Shape, Vec2[][] Parts, Role Role, bool Sampled)
    {
        public Figure InMetres(Georeference georeference) =>
            this with { Parts = Array.ConvertAll(Parts, part => Array.ConvertAll(part, georeference.ToMetres)) };
    }
}
