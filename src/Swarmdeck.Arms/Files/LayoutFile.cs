using System.Text.RegularExpressions;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;

namespace Swarmdeck.Arms.Files;

/// <summary>Reads SDSS-V's tables, DESI's metrology table, or a plain table of robots.</summary>
internal sealed partial class LayoutFile : IFileInspector
{
    private const int MostCharacters = 16 << 20;

    private static readonly char[] TypeSeparators = ['+', ',', ';', '/', '|'];

    /// <param name="geometry">For a plain table; the others bring their own.</param>
    public static ArmLayout Read(string text, ArmGeometry geometry, SdssScienceFibre fibre = default)
    {
        if (text.Length > MostCharacters)
            throw new InputTooLargeException($"A layout may have at most {MostCharacters >> 20} MB.");

        var layout = ReadAnyForm(text, geometry, fibre);
        if (layout.Robots.Count == 0)
            throw new InputException("The layout has no robots.");
        return layout;
    }

    public Likeness LikenessOf(string opening)
    {
        if (SdssTables.Match(opening) || IsDesi(opening))
            return Likeness.Likely;
        return PlainHeading().IsMatch(opening) ? Likeness.Possible : Likeness.Faint;
    }

    public Inspection Describe(string path, Stream file)
    {
        var text = TextFile.ReadAll(file, MostCharacters);
        var layout = Read(text, SdssPlate.Geometry);
        var description = new
        {
            format = FormatOf(text),
            layout.Geometry,
            layout.AtHome().Robots,
            layout.KeepOuts,
            layout.FibreTypes,
            layout.Warnings,
        };
        return new Inspection(description, layout.Warnings);
    }

    private static string FormatOf(string text)
    {
        if (IsDesi(text))
            return "desiLayout";
        return SdssTables.Match(text) ? "sdssLayout" : "armLayout";
    }

    private static ArmLayout ReadAnyForm(string text, ArmGeometry geometry, SdssScienceFibre fibre)
    {
        if (SdssTables.Match(text))
            return SdssTables.Read(text, fibre);
        return IsDesi(text) ? ReadDesi(text) : ReadPlain(text, geometry);
    }

    /// <summary>A line with a place on the plate, and a column that only arms have.</summary>
    [GeneratedRegex(@"^(?=.*\bx.?mm\b).*\b(fib(re|er).?types|alpha|beta|handedness)", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex PlainHeading();

    private static bool IsDesi(string text) => text.Contains("X_FP", StringComparison.OrdinalIgnoreCase);

    /// <summary>A fiducial has a row for each pinhole, and stands at their mean. The plate's curvature is left out.</summary>
    private static ArmLayout ReadDesi(string text)
    {
        using var table = new LayoutTable(text, "location", "devicetype", "xfp", "yfp");
        var robots = new List<ArmRobot>();
        var slits = new Dictionary<string, int>();
        var fixtureRows = new List<(string Type, string Location, Vec2 AtMm)>();
        while (table.Read())
        {
            var type = table.Text("devicetype");
            if (type is "ETC" or "FIF" or "GIF")
                fixtureRows.Add((type, table.Text("location"), table.Pair("xfp", "yfp")));
            if (type != "POS")
                continue;
            robots.Add(ArmLayout.Robot(table.Text("location"), table.Pair("xfp", "yfp")));
            table.AddSlit(slits, robots[^1].Id);
        }

        var keepOuts = new List<KeepOut>();
        var fiducials = new List<Vec2>();
        foreach (var fixture in fixtureRows.GroupBy(row => (row.Type, row.Location)))
        {
            var (type, location) = fixture.Key;
            var centreMm = new Vec2(fixture.Average(row => row.AtMm.X), fixture.Average(row => row.AtMm.Y));
            keepOuts.Add(new KeepOut($"{type}-{location}", centreMm, ArmPresets.DesiKeepOutMm));

            // An ETC takes up room as the others do, but shows the camera no light.
            if (type != "ETC")
                fiducials.Add(centreMm);
        }

        return new ArmLayout(ArmPresets.DesiGeometry, robots, keepOuts, fiducials) { Slits = slits, Warnings = table.Warnings };
    }

    private static ArmLayout ReadPlain(string text, ArmGeometry geometry)
    {
        using var table = new LayoutTable(text, "id", "x(mm)?", "y(mm)?");
        var robots = new List<ArmRobot>();
        var slits = new Dictionary<string, int>();
        var fibreTypes = new Dictionary<string, string[]>();
        var keepOuts = new List<KeepOut>();
        var corners = new List<KeepOut>();
        var fiducials = new List<Vec2>();
        while (table.Read())
        {
            var id = table.Text("id");
            var atMm = table.Pair(table.Any("xmm", "x"), table.Any("ymm", "y"));
            var role = table.OptionalText("role")?.ToLowerInvariant() ?? "robot";
            switch (role)
            {
                case "robot":
                    robots.Add(RobotOf(table, id, atMm));
                    table.AddSlit(slits, id);
                    if (table.OptionalText(table.Any("fibretypes", "fibertypes", "fibretype", "fibertype")) is { } types)
                        fibreTypes[id] = TypesIn(types);
                    break;
                case "fiducial" or "keepout":
                    keepOuts.Add(new KeepOut(id, atMm, table.OptionalNumber("radiusmm") ?? geometry.BufferMm));
                    if (role == "fiducial")
                        fiducials.Add(atMm);
                    break;
                case "corner":
                    corners.Add(new KeepOut(id, atMm, table.OptionalNumber("radiusmm") ?? 0));
                    break;
                default:
                    throw table.Error($"the role {Notes.Quote(role)} is not robot, fiducial, keepOut or corner");
            }
        }

        var polygons = corners.GroupBy(corner => corner.Id, StringComparer.OrdinalIgnoreCase);
        keepOuts.AddRange(polygons.Select(polygon => PolygonOf([.. polygon])));
        return new ArmLayout(geometry, robots, keepOuts, fiducials) { Slits = slits, FibreTypes = fibreTypes, Warnings = table.Warnings };
    }

    private static string[] TypesIn(string cell) =>
        cell.Split(TypeSeparators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static KeepOut PolygonOf(List<KeepOut> corners)
    {
        if (corners.Count < 3)
            throw new InputException($"The polygon {Notes.Quote(corners[0].Id)} needs three corners or more, all with that id.");

        var radiusMm = corners.Max(corner => corner.RadiusMm);
        return corners[0] with { RadiusMm = radiusMm, ThroughMm = [.. corners.Skip(1).Select(corner => corner.FromMm)] };
    }

    private static ArmRobot RobotOf(LayoutTable table, string id, Vec2 atMm) => ArmLayout.Robot(id, atMm) with
    {
        AlphaMm = table.OptionalNumber("alphamm"),
        BetaMm = table.OptionalNumber("betamm"),
        OffsetDeg = table.OptionalPair("alphaoffsetdeg", "betaoffsetdeg"),
        AlphaRangeDeg = table.OptionalPair("alphamindeg", "alphamaxdeg"),
        BetaRangeDeg = table.OptionalPair("betamindeg", "betamaxdeg"),
        FibreMm = table.OptionalPair("fibrexmm", "fibreymm"),
        MetrologyMm = table.OptionalPair("metrologyxmm", "metrologyymm"),
        Handedness = table.OptionalText("handedness")?.ToLowerInvariant() switch
        {
            null => null,
            "right" => ArmHandedness.Right,
            "left" => ArmHandedness.Left,
            "either" => ArmHandedness.Either,
            var other => throw table.Error($"the handedness {Notes.Quote(other)} is not right, left or either"),
        },
    };
}
