using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// Turns the coordinates of a building's levels into metres, the same as those of the graphs that Open-RMF makes of it. On drawings they
/// are pixels with y down: measurements give the reference level's scale, and fiducials lay the others over it.
/// </summary>
internal sealed class RmfFrames(YamlValue building, SiteNotes notes)
{
    private const int MostFiducials = 100;

    // WGS 84's equatorial radius, and the square of its eccentricity.
    private const double EarthRadiusM = 6_378_137;
    private const double EccentricitySquared = 0.00669438;

    private readonly IReadOnlyList<(string Key, YamlValue Value)> levels = building["levels"].Entries;

    public string ReferenceLevel => building["reference_level_name"].Text is { Length: > 0 } name ? name : levels[0].Key;

    public static Vec2 PointOf(YamlValue x, YamlValue y, string what) => new(x.Number($"the x of {what}"), y.Number($"the y of {what}"));

    /// <summary>For each level, in the file's order.</summary>
    public List<Func<Vec2, Vec2>> ToMetres()
    {
        var system = building["coordinate_system"];
        switch (system.Text)
        {
            case null or "reference_image":
                var reference = building["levels"][ReferenceLevel];
                var scale = ScaleOf(reference) ?? throw reference.Error(
                    $"the reference level {Notes.Quote(ReferenceLevel)} has no measurement, so its scale is unknown");
                return [.. levels.Select(level => OnDrawing(level.Key, level.Value, reference, scale))];
            case "cartesian_meters":
                return [.. Enumerable.Repeat<Func<Vec2, Vec2>>(point => point, levels.Count)];
            case "wgs84":
                return [.. Enumerable.Repeat(OnEarth(), levels.Count)];
            default:
                throw system.Error($"the coordinate_system {Notes.Quote(system.Text)} is not reference_image, cartesian_meters or wgs84");
        }
    }

    private static Vec2 Upright(Vec2 pixel) => new(pixel.X, -pixel.Y);

    private static Vec2 PointOf(YamlValue item, string what) => PointOf(item[0], item[1], what);

    /// <summary>Metres to a pixel: the mean of what the level's measurements say. Null if it has none.</summary>
    private static double? ScaleOf(YamlValue level) => level["measurements"].Items.Select(measurement =>
    {
        var vertices = level["vertices"];
        var from = PointOf(vertices[RmfLevel.IndexOf(measurement[0], vertices.Items.Count)], "a vertex");
        var to = PointOf(vertices[RmfLevel.IndexOf(measurement[1], vertices.Items.Count)], "a vertex");
        var scale = RmfLevel.ValueOf(measurement[2], "distance").Number("a measurement's distance") / from.DistanceTo(to);
        return scale > 0 && double.IsFinite(scale) ? (double?)scale : throw measurement.Error("a measurement has no length");
    }).Average();

    private static Dictionary<string, Vec2> FiducialsOf(YamlValue level)
    {
        var fiducials = level["fiducials"];
        if (fiducials.Items.Count > MostFiducials)
            throw fiducials.Error($"a level has more than the limit of {MostFiducials} fiducials");
        return fiducials.Items
            .DistinctBy(fiducial => fiducial[2].Text ?? "")
            .ToDictionary(fiducial => fiducial[2].Text ?? "", fiducial => Upright(PointOf(fiducial, "a fiducial")));
    }

    private Func<Vec2, Vec2> OnDrawing(string name, YamlValue level, YamlValue reference, double referenceScale)
    {
        if (name == ReferenceLevel)
            return pixel => Upright(pixel) * referenceScale;

        var theirs = FiducialsOf(reference);
        var pairs = FiducialsOf(level)
            .Where(own => theirs.ContainsKey(own.Key))
            .Select(own => (Own: own.Value, Theirs: theirs[own.Key]))
            .ToList();
        var spans = pairs
            .SelectMany((one, index) => pairs.Take(index).Select(other => (Own: one.Own - other.Own, Theirs: one.Theirs - other.Theirs)))
            .Where(span => span.Own.Length > 0 && span.Theirs.Length > 0)
            .ToList();
        if (spans.Count == 0)
        {
            var ownScale = ScaleOf(level);
            var whose = ownScale is null ? "that level's" : "its own";
            notes.Note($"The level {Notes.Quote(name)} shares no two fiducials with {Notes.Quote(ReferenceLevel)}, so it is not "
                + $"aligned with that, and has {whose} scale.");
            return pixel => Upright(pixel) * (ownScale ?? referenceScale);
        }

        // Each span between two fiducials gives a ratio of lengths and an angle. The means of those, and then of what is left, are taken.
        var scale = referenceScale / spans.Average(span => span.Own.Length / span.Theirs.Length);
        var turns = spans.ConvertAll(span => Math.Atan2(span.Own.Cross(span.Theirs), span.Own.Dot(span.Theirs)));
        var turnDeg = double.RadiansToDegrees(Math.Atan2(turns.Sum(Math.Sin), turns.Sum(Math.Cos)));
        var shifts = pairs.Select(pair => pair.Theirs * referenceScale - pair.Own.Rotated(turnDeg) * scale);
        var shiftM = shifts.Aggregate((sum, shift) => sum + shift) / pairs.Count;
        return pixel => Upright(pixel).Rotated(turnDeg) * scale + shiftM;
    }

    /// <summary>
    /// Longitude and latitude become metres east and north, by the ellipsoid's two radii of curvature at the first vertex.
    /// </summary>
    private Func<Vec2, Vec2> OnEarth()
    {
        var origin = PointOf(levels[0].Value["vertices"][0], "the first vertex");
        notes.Note(FormattableString.Invariant(
            $"Coordinates are metres east and north of the first vertex, at {origin.X:0.#######}, {origin.Y:0.#######} in WGS 84.")
            + " The building's generate_crs is not used.");

        var (sin, cos) = double.SinCosPi(origin.Y / 180);
        var flattening = 1 - EccentricitySquared * sin * sin;
        var eastM = double.DegreesToRadians(EarthRadiusM * cos / Math.Sqrt(flattening));
        var northM = double.DegreesToRadians(EarthRadiusM * (1 - EccentricitySquared) / Math.Pow(flattening, 1.5));
        return degrees => new Vec2((degrees.X - origin.X) * eastM, (degrees.Y - origin.Y) * northM);
    }
}
