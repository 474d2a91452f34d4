using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Files;

/// <summary>Which of an SDSS-V robot's two science fibres is put on the targets.</summary>
internal enum ScienceFibre
{
    Boss,
    Apogee,
}

/// <summary>
/// Reads SDSS-V's positionerTable, wokCoords and fiducialCoords: any of them, one after another in one text. What is not given comes
/// from the design.
/// </summary>
internal static partial class SdssTables
{
    public static bool Match(string text) => Header().IsMatch(text);

    public static ArmLayout Read(string text, ScienceFibre fibre)
    {
        var starts = Header().Matches(text).Select(header => header.Index).Take(4).ToList();
        if (starts.Count > 3)
            throw new InputException("An SDSS-V layout has at most three tables: positionerTable, wokCoords and fiducialCoords.");
        var holes = new Dictionary<string, Hole>();
        var positioners = new List<Positioner>();
        var measured = new List<Vec2>();
        var designed = new List<Vec2>();
        foreach (var (index, start) in starts.Index())
        {
            try
            {
                using var table = new LayoutTable(text[start..(index + 1 < starts.Count ? starts[index + 1] : text.Length)], "holeid");
                while (table.Read())
                {
                    if (table.Has("positionerid"))
                        positioners.Add(PositionerOf(table, fibre));
                    else if (!table.Has("holetype"))
                        measured.Add(table.Pair("xwok", "ywok"));
                    else if (table.Text("holetype") == "Fiducial")
                        designed.Add(table.Pair("xwok", "ywok"));
                    else if (!holes.TryAdd(table.Text("holeid"), HoleOf(table)))
                        throw table.Error($"hole {table.Text("holeid")} is listed a second time");
                }
            }
            catch (InputException error) when (starts.Count > 1)
            {
                throw new InputException($"In table {index + 1} of the layout: {error.Message}");
            }
        }

        // The hole on the axis holds no robot.
        List<ArmRobot> robots = positioners.Count > 0
            ? [.. positioners.Select(positioner => Mounted(positioner, holes.Count > 0
                ? holes.GetValueOrDefault(positioner.HoleId) : Designed(positioner.HoleId)))]
            : [.. holes.Where(hole => hole.Value.AtMm.Length > 1)
                .Select(hole => Mounted(new Positioner(hole.Key, ArmLayout.Robot(hole.Key, default)), hole.Value))];
        if (robots.Count == 0)
            throw new InputException("The layout has no robots. Put positionerTable or wokCoords in the same file.");
        var fiducials = measured.Count > 0 ? measured : designed.Count > 0 ? designed : SdssPlate.FiducialsMm;
        return new ArmLayout(SdssPlate.Geometry, robots, [.. ArmPresets.Around(fiducials, SdssPlate.KeepOutMm), .. SdssPlate.GuideCameras],
            fiducials);
    }

    /// <summary>Its base is still the shift in the hole's own frame.</summary>
    private static Positioner PositionerOf(LayoutTable table, ScienceFibre fibre) =>
        new(table.Text("holeid"), ArmLayout.Robot(table.Text("positionerid"), table.Pair("dx", "dy")) with
        {
            AlphaMm = table.Number("alphaarmlen"),
            OffsetDeg = table.Pair("alphaoffset", "betaoffset"),
            FibreMm = fibre == ScienceFibre.Boss ? table.Pair("bossx", "bossy") : table.Pair("apx", "apy"),
            MetrologyMm = table.Pair("metx", "mety"),
        });

    private static Hole HoleOf(LayoutTable table)
    {
        var x = table.Pair("ix", "iy");
        var y = table.Pair("jx", "jy");
        return x.Cross(y) > 0.9
            ? new Hole(table.Pair("xwok", "ywok"), double.RadiansToDegrees(Math.Atan2(x.Y, x.X)))
            : throw table.Error("the hole's i and j are not a right-handed pair of unit vectors in the plate");
    }

    private static Hole? Designed(string holeId) => HoleName().Match(holeId) is { Success: true } name
        ? new Hole(
            SdssPlate.HoleMm(int.Parse(name.Groups[1].Value, CultureInfo.InvariantCulture),
                int.Parse(name.Groups[2].Value, CultureInfo.InvariantCulture)),
            SdssPlate.Geometry.AlphaZeroDeg)
        : null;

    private static ArmRobot Mounted(Positioner positioner, Hole? hole)
    {
        var robot = positioner.Robot;
        if (hole is null)
            throw new InputException($"Positioner {robot.Id} is in '{positioner.HoleId}', which is not one of the robots' holes.");
        var offsetDeg = (robot.OffsetDeg ?? default) + new Vec2(hole.AlphaZeroDeg - SdssPlate.Geometry.AlphaZeroDeg, 0);
        var baseMm = hole.AtMm + robot.BaseMm.Rotated(hole.AlphaZeroDeg);
        return robot with { BaseMm = baseMm, OffsetDeg = offsetDeg == default ? null : offsetDeg };
    }

    [GeneratedRegex(@"^.*\bholeID\b", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Header();

    [GeneratedRegex(@"\AR([+-]?[0-9]{1,2})C([0-9]{1,2})\z")]
    private static partial Regex HoleName();

    private sealed record Hole(Vec2 AtMm, double AlphaZeroDeg);

    private sealed record Positioner(string HoleId, ArmRobot Robot);
}
