using System.Xml.Linq;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// Where a plant model's points are, and how its paths bend. A point has a position in millimetres, and up to version 6 another on the
/// drawing. Curves are on the drawing alone, in its pixels with y down. Before version 0.0.4 the drawing is a list of its own.
/// </summary>
internal sealed class PlantDrawing
{
    private const double MetresPerMm = 0.001;

    /// <summary>Millimetres to a pixel, where the model does not say.</summary>
    private const double UsualScale = 50;

    private readonly Dictionary<string, XElement> listed;
    private readonly Vec2 scale;
    private readonly SiteNotes notes;
    private readonly bool hasOnlyDrawing;

    public PlantDrawing(XElement model, SiteNotes notes)
    {
        this.notes = notes;
        var layout = model.Element("visualLayout");
        scale = new Vec2(layout.Number("scaleX") ?? UsualScale, -(layout.Number("scaleY") ?? UsualScale));
        listed = (layout?.Elements("modelLayoutElement") ?? [])
            .DistinctBy(element => element.Text("visualizedObjectName") ?? "")
            .ToDictionary(element => element.Text("visualizedObjectName") ?? "");

        var points = model.Elements("point").ToList();
        hasOnlyDrawing = points.Count > 1 && points.Select(PositionOf).Distinct().Count() == 1;
        if (hasOnlyDrawing)
            notes.Note("The points have no positions of their own, so those on the drawing are taken.");
    }

    /// <summary>Of a point or a location.</summary>
    public Vec2 PositionM(XElement element)
    {
        var mm = (hasOnlyDrawing ? DrawnAt(element) : PositionOf(element)) ?? throw element.Error($"a {element.Name} has no position");
        return InMetres(mm, element);
    }

    /// <summary>The corners of a path between two points, with both ends.</summary>
    public Vec2[] CornersOf(XElement path, XElement start, XElement end)
    {
        var fromM = PositionM(start);
        var toM = PositionM(end);
        var (shape, pixels) = ShapeOf(path);
        if (pixels.Count == 0 || shape is not ("POLYPATH" or "BEZIER" or "BEZIER_3"))
            return [fromM, toM];

        // The drawn curve is turned and stretched until its ends are the points' own positions.
        var drawnFromM = InMetres(DrawnAt(start)!.Value, start);
        var drawn = InMetres(DrawnAt(end)!.Value, end) - drawnFromM;
        var real = toM - fromM;
        var turnDeg = double.RadiansToDegrees(Math.Atan2(drawn.Cross(real), drawn.Dot(real)));
        var stretch = drawn.Length > 0 ? real.Length / drawn.Length : 1;
        var controlsM = pixels.Select(pixel => InMetres(new Vec2(pixel.X * scale.X, pixel.Y * scale.Y), path));
        Vec2[] points = [fromM, .. controlsM.Select(control => fromM + (control - drawnFromM).Rotated(turnDeg) * stretch), toM];
        switch (shape, pixels.Count)
        {
            case ("POLYPATH", _):
                return points;
            case (_, 1 or 2):
                return Nurbs.Bezier(points).Corners();
            case (_, 5):
                return [.. Nurbs.Bezier(points[..4]).Corners(), .. Nurbs.Bezier(points[3..]).Corners()[1..]];
            default:
                notes.Note(
                    $"The curve {Notes.Quote(path.Text("name"))} has {pixels.Count} control points, and is taken as straight.", fromM);
                return [fromM, toM];
        }
    }

    private static Vec2 InMetres(Vec2 mm, XElement element) => mm.Length * MetresPerMm < FleetSite.FurthestM
        ? Roadmap.Key(mm * MetresPerMm)
        : throw element.Error($"a {element.Name} is too far from the origin");

    private static Vec2? PointOf(double? x, double? y) => x is { } east && y is { } north ? new Vec2(east, north) : null;

    private static Vec2? PositionOf(XElement? element) =>
        PointOf(element.Number("positionX") ?? element.Number("xPosition"), element.Number("positionY") ?? element.Number("yPosition"));

    private Vec2? DrawnAt(XElement element)
    {
        var entry = listed.GetValueOrDefault(element.Text("name") ?? "");
        var fromList = PointOf(NumberOf("POSITION_X"), NumberOf("POSITION_Y"));
        return PositionOf(element.Element($"{element.Name}Layout")) ?? fromList ?? PositionOf(element);

        double? NumberOf(string property) => entry.Property(property) is { } text ? entry!.NumberIn(text, property) : null;
    }

    private (string? Shape, List<Vec2> Pixels) ShapeOf(XElement path)
    {
        if (path.Element("pathLayout") is { } own)
        {
            var controls = own.Elements("controlPoint").Select(control => PointOf(control.Number("x"), control.Number("y")));
            return (own.Text("connectionType"), [.. controls.OfType<Vec2>()]);
        }

        var entry = listed.GetValueOrDefault(path.Text("name") ?? "");
        var pairs = (entry.Property("CONTROL_POINTS") ?? "").Split(';').Select(pair => pair.Split(',')).Where(pair => pair.Length == 2);
        var pixels = pairs.Select(
            pair => PointOf(entry!.NumberIn(pair[0], "a control point"), entry!.NumberIn(pair[1], "a control point")));
        return (entry.Property("CONN_TYPE"), [.. pixels.OfType<Vec2>()]);
    }
}
