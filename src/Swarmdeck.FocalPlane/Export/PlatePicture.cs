using System.Text;
using System.Xml;
using System.Xml.Linq;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Export;

/// <summary>
/// Draws an assignment as SVG: the plate with +y up, each robot's reach to its fibre, and a shape and a colour for each role.
/// </summary>
public sealed class PlatePicture(PlacedField field, AssignedField assigned)
{
    // In the picture's own units, which are pixels at its natural size.
    private const double Width = 900;
    private const double Height = 1000;
    private const double PlateRadius = 410;
    private const double Margin = 24;
    private const double LegendMark = 6;

    /// <summary>More targets without a fibre are thinned out, which keeps the file small.</summary>
    private const int MostDots = 20_000;

    private const string Ink = "#1f2933";
    private const string Faint = "#9aa5b1";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly Vec2 Centre = new(Width / 2, 500);

    /// <summary>Smaller where there are more robots, so that neighbours' marks stay apart.</summary>
    private readonly double markRadius = Math.Min(LegendMark, 0.25 * PlateRadius / Math.Sqrt(Math.Max(1, assigned.Fibres.Count)));

    public void Write(Stream stream)
    {
        var targets = field.TargetsById();
        var fibres = assigned.Fibres.Select(fibre => (Fibre: fibre, Role: RoleOf(fibre, targets))).ToList();
        var picture = Element(
            "svg",
            ("viewBox", $"0 0 {Width} {Height}"), ("width", Width), ("height", Height), ("role", "img"), ("font-family", "sans-serif"));
        picture.Add(
            Title($"{field.Field.Name}: the fibres on the plate"),
            Element("rect", ("width", Width), ("height", Height), ("fill", "white")),
            Text(new Vec2(Margin, 36), field.Field.Name, size: 22),
            Text(new Vec2(Margin, 60), Caption()),
            Element("circle", ("cx", Centre.X), ("cy", Centre.Y), ("r", PlateRadius), ("fill", "#f5f7fa"), ("stroke", Faint)),
            TargetsWithoutFibres(),
            fibres.Select(one => Robot(one.Fibre, one.Role)),
            Compass(),
            Legend([.. fibres.Select(one => one.Role)]));

        using var xml = XmlWriter.Create(stream, new XmlWriterSettings { OmitXmlDeclaration = true, Encoding = new UTF8Encoding() });
        picture.Save(xml);
    }

    private static TargetRole? RoleOf(AssignedFibre fibre, Dictionary<string, PlateTarget> targets) => fibre switch
    {
        { TargetId: { } id } => targets[id].Target.Role,
        { IsSpareSky: true } => TargetRole.Sky,
        _ => null,
    };

    private static XElement Element(string name, params (string Name, object Value)[] attributes) => new(
        Svg + name,
        attributes.Select(one => new XAttribute(one.Name, one.Value is double number ? Math.Round(number, 1) : one.Value)));

    /// <summary>A user's text may hold characters that XML cannot.</summary>
    private static string Clean(string text) => string.Concat(text.Where(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c)));

    private static XElement Title(string words) => new(Svg + "title", Clean(words));

    private static XElement Text(Vec2 at, string words, double size = 14, string anchor = "start")
    {
        var text = Element("text", ("x", at.X), ("y", at.Y), ("font-size", size), ("fill", Ink), ("text-anchor", anchor));
        text.Add(Clean(words));
        return text;
    }

    private static string Points(IEnumerable<Vec2> points) => string.Join(' ', points.Select(point => $"{point.X:0.#},{point.Y:0.#}"));

    /// <summary>Colours that readers with any colour vision can tell apart (Okabe and Ito). A parked fibre is a ring.</summary>
    private static XElement Mark(TargetRole? role, Vec2 at, double radius)
    {
        return role switch
        {
            TargetRole.Science => Element("circle", ("cx", at.X), ("cy", at.Y), ("r", radius), ("fill", "#0072b2")),
            TargetRole.Sky => Polygon(corners: 4, firstDeg: 45, "#009e73"),
            TargetRole.Standard => Polygon(corners: 3, firstDeg: -90, "#d55e00"),
            TargetRole.Guide => Polygon(corners: 4, firstDeg: 0, "#cc79a7"),
            _ => Element("circle", ("cx", at.X), ("cy", at.Y), ("r", 0.8 * radius), ("fill", "white"), ("stroke", Faint)),
        };

        XElement Polygon(int corners, double firstDeg, string colour)
        {
            var points = Enumerable.Range(0, corners).Select(k => at + Vec2.FromDegrees(firstDeg + 360.0 * k / corners) * 1.5 * radius);
            return Element("polygon", ("points", Points(points)), ("fill", colour));
        }
    }

    private static IEnumerable<XElement> Legend(List<TargetRole?> roles)
    {
        const double Pitch = 140;
        TargetRole?[] shown = [TargetRole.Science, TargetRole.Sky, TargetRole.Standard, TargetRole.Guide, null];
        var at = new Vec2(Margin + LegendMark, Height - 36);
        foreach (var role in shown)
        {
            yield return Mark(role, at, LegendMark);
            var name = role?.ToString().ToLowerInvariant() ?? "parked";
            yield return Text(at + new Vec2(14, 5), $"{roles.Count(other => other == role)} {name}");
            at += new Vec2(Pitch, 0);
        }

        yield return Element("circle", ("cx", at.X), ("cy", at.Y), ("r", 2), ("fill", Faint));
        yield return Text(at + new Vec2(14, 5), "without a fibre");
    }

    private string Caption()
    {
        var moment = field.Time is { } time ? $"for {time:yyyy-MM-dd HH:mm} UTC" : "gnomonic";
        return $"RA {field.Field.RaDeg:0.####}°, Dec {field.Field.DecDeg:0.####}°, position angle {field.Field.PositionAngleDeg:0.##}°, "
            + $"{moment}. The plate is {2 * field.Spec.PlateRadiusMm:0} mm across, with +x to the right.";
    }

    private Vec2 At(Vec2 placeMm) => Centre + new Vec2(placeMm.X, -placeMm.Y) * (PlateRadius / field.Spec.PlateRadiusMm);

    private XElement TargetsWithoutFibres()
    {
        var taken = assigned.Fibres.Select(fibre => fibre.TargetId).ToHashSet();
        var left = field.Targets
            .Where(one => !one.IsGenerated && !taken.Contains(one.Target.Id) && one.PositionMm.Length <= field.Spec.PlateRadiusMm)
            .ToList();
        var stride = left.Count / MostDots + 1;

        // A line of no length with round ends is a dot.
        var dots = left.Where((_, index) => index % stride == 0).Select(one => $"M{Points([At(one.PositionMm)])}h0");
        return Element(
            "path", ("d", string.Concat(dots)), ("stroke", Faint), ("stroke-width", 0.5 * markRadius), ("stroke-linecap", "round"));
    }

    private XElement Robot(AssignedFibre fibre, TargetRole? role)
    {
        var slit = field.Spec.Slits.TryGetValue(fibre.RobotId, out var number) ? $", slit {number}" : "";
        return new XElement(
            Svg + "g",
            Title($"Robot {fibre.RobotId}{slit}: {fibre.TargetId ?? (fibre.IsSpareSky ? "blank sky" : "parked")}"),
            Element("polyline", ("points", Points(fibre.LinkageMm.Select(At))), ("fill", "none"), ("stroke", Faint)),
            Mark(role, At(fibre.FibreMm), markRadius));
    }

    private IEnumerable<XElement> Compass()
    {
        const double Arm = 34;
        var hub = new Vec2(Width - 76, 140);
        foreach (var (letter, degrees) in new[] { ("E", field.EastDeg), ("N", field.EastDeg + 90) })
        {
            var way = Vec2.FromDegrees(-degrees);
            yield return Element("polyline", ("points", Points([hub, hub + way * Arm])), ("stroke", Ink));
            yield return Text(hub + way * (Arm + 12) + new Vec2(0, 5), letter, anchor: "middle");
        }
    }
}
