using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;

namespace Swarmdeck.Arms.Files;

/// <summary>Reads SDSS-V's tables, DESI's metrology table, or a plain table of robots.</summary>
internal sealed class LayoutFile : IFileInspector
{
    private const int MostCharacters = 16 << 20;

    /// <param name="geometry">For a plain table; the others bring their own.</param>
    public static ArmLayout Read(string text, ArmGeometry geometry, ScienceFibre fibre = default)
    {
        if (text.Length > MostCharacters)
            throw new InputTooLargeException($"A layout may have at most {MostCharacters >> 20} MB.");
        var layout = SdssTables.Match(text) ? SdssTables.Read(text, fibre) : IsDesi(text) ? ReadDesi(text) : ReadPlain(text, geometry);
        return layout.Robots.Count > 0 ? layout : throw new InputException("The layout has no robots.");
    }

    public object? TryDescribe(string path, Stream file)
    {
        string text;
        try
        {
            text = TextFile.ReadAll(file, MostCharacters);
        }
        catch (InputException)
        {
            return null;
        }

        if (!SdssTables.Match(text) && !IsDesi(text))
            return null;
        var layout = Read(text, SdssPlate.Geometry);
        return new { format = IsDesi(text) ? "desiLayout" : "sdssLayout", layout.Geometry, layout.AtHome().Robots, layout.KeepOuts };
    }

    private static bool IsDesi(string text) => text.Contains("X_FP", StringComparison.OrdinalIgnoreCase);

    /// <summary>A fiducial has a row for each pinhole, and stands at their mean. The plate's curvature is left out.</summary>
    private static ArmLayout ReadDesi(string text)
    {
        using var table = new LayoutTable(text, "location", "devicetype", "xfp", "yfp");
        var rows = new List<(string Location, string Type, Vec2 AtMm)>();
        while (table.Read())
        {
            if (table.Text("devicetype") is "POS" or "ETC" or "FIF" or "GIF")
                rows.Add((table.Text("location"), table.Text("devicetype"), table.Pair("xfp", "yfp")));
        }

        var fixtures = rows.Where(row => row.Type != "POS").GroupBy(row => (row.Type, row.Location)).Select(device => (
            Lit: device.Key.Type != "ETC",
            Disc: new KeepOut($"{device.Key.Type}-{device.Key.Location}",
                new Vec2(device.Average(row => row.AtMm.X), device.Average(row => row.AtMm.Y)), ArmPresets.DesiKeepOutMm))).ToList();
        return new ArmLayout(
            ArmPresets.DesiGeometry, [.. rows.Where(row => row.Type == "POS").Select(row => ArmLayout.Robot(row.Location, row.AtMm))],
            [.. fixtures.Select(fixture => fixture.Disc)],
            [.. fixtures.Where(fixture => fixture.Lit).Select(fixture => fixture.Disc.FromMm)]);
    }

    private static ArmLayout ReadPlain(string text, ArmGeometry geometry)
    {
        using var table = new LayoutTable(text, "id", "x(mm)?", "y(mm)?");
        var robots = new List<ArmRobot>();
        var keepOuts = new List<KeepOut>();
        var fiducials = new List<Vec2>();
        while (table.Read())
        {
            var id = table.Text("id");
            var atMm = table.Pair(table.Any("xmm", "x"), table.Any("ymm", "y"));
            var role = table.OptionalText("role")?.ToLowerInvariant() ?? "robot";
            if (role is not ("robot" or "fiducial" or "keepout"))
                throw table.Error($"the role {Notes.Quote(role)} is not robot, fiducial or keepOut");
            if (role == "fiducial")
                fiducials.Add(atMm);
            if (role == "robot")
                robots.Add(RobotOf(table, id, atMm));
            else
                keepOuts.Add(new KeepOut(id, atMm, table.OptionalNumber("radiusmm") ?? geometry.BufferMm));
        }

        return new ArmLayout(geometry, robots, keepOuts, fiducials);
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
            "right" => Handedness.Right,
            "left" => Handedness.Left,
            "either" => Handedness.Either,
            var other => throw table.Error($"the handedness {Notes.Quote(other)} is not right, left or either"),
        },
    };
}
