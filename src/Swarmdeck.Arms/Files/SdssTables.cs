using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Files;

/// <summary>
/// Reads SDSS-V's positionerTable, wokCoords and fiducialCoords: any of them, one after another in one text. What is not given comes
/// from the design.
/// </summary>
internal static partial class SdssTables
{
    private const int MostTables = 3;

    /// <summary>A hole nearer the centre than this is the one on the axis, which holds no robot.</summary>
    private const double OnAxisMm = 1;

    /// <summary>The cross product of a hole's i and j is 1 if it is square to the plate. This allows for a curved one.</summary>
    private const double LeastCross = 0.9;

    public static bool Match(string text) => Header().IsMatch(text);

    public static ArmLayout Read(string text, SdssScienceFibre fibre)
    {
        var tables = Split(text);
        var rows = new Rows();
        foreach (var (index, table) in tables.Index())
        {
            var place = tables.Count > 1 ? $"In table {index + 1} of the layout: " : "";
            try
            {
                rows.Warnings.AddRange(ReadTable(table, fibre, rows).Select(warning => place + warning));
            }
            catch (InputException error) when (tables.Count > 1)
            {
                throw new InputException(place + error.Message);
            }
        }

        var positioners = PositionersOf(rows);
        if (positioners.Count == 0)
            throw new InputException("The layout has no robots. Put positionerTable or wokCoords in the same file.");

        var fiducials = FiducialsOf(rows);
        List<KeepOut> keepOuts = [.. ArmPresets.Around(fiducials, SdssPlate.KeepOutMm), .. SdssPlate.GuideCameras];
        var robots = positioners.ConvertAll(positioner => Mounted(positioner.Robot, HoleOf(positioner, rows)));

        // A repeated id is refused later, with the layout's other faults.
        var holes = positioners.DistinctBy(one => one.Robot.Id).ToDictionary(one => one.Robot.Id, one => HoleOf(one, rows));
        return new ArmLayout(SdssPlate.Geometry, robots, keepOuts, fiducials)
        {
            Holes = holes,
            FibreTypes = holes.ToDictionary(hole => hole.Key, hole => hole.Value.FibreTypes),
            OtherFibresMm = rows.OtherFibresMm,
            Slits = rows.Slits,
            OtherSlits = rows.OtherSlits,
            Warnings = rows.Warnings,
        };
    }

    /// <summary>Each table runs from its header line to the next one.</summary>
    private static List<string> Split(string text)
    {
        var starts = Header().Matches(text).Select(header => header.Index).Take(MostTables + 1).ToList();
        if (starts.Count > MostTables)
            throw new InputException("An SDSS-V layout has at most three tables: positionerTable, wokCoords and fiducialCoords.");

        var ends = starts.Skip(1).Append(text.Length);
        return [.. starts.Zip(ends, (start, end) => text[start..end])];
    }

    /// <summary>Adds one table's rows, and gives its reader's warnings. Its columns tell which of the three it is.</summary>
    private static IReadOnlyList<string> ReadTable(string text, SdssScienceFibre fibre, Rows rows)
    {
        using var table = new LayoutTable(text, "holeid");
        while (table.Read())
        {
            if (table.Has("positionerid"))
                AddPositioner(table, fibre, rows);
            else if (!table.Has("holetype"))
                rows.MeasuredFiducialsMm.Add(table.Pair("xwok", "ywok"));
            else if (table.Text("holetype").Equals("Fiducial", StringComparison.OrdinalIgnoreCase))
                rows.DesignedFiducialsMm.Add(table.Pair("xwok", "ywok"));
            else if (!rows.Holes.TryAdd(table.Text("holeid"), HoleOf(table)))
                throw table.Error($"hole {table.Text("holeid")} is listed a second time");
        }

        return table.Warnings;
    }

    private static void AddPositioner(LayoutTable table, SdssScienceFibre fibre, Rows rows)
    {
        var positioner = PositionerOf(table, fibre);
        rows.Positioners.Add(positioner);
        table.AddSlit(rows.Slits, positioner.Robot.Id, fibre == SdssScienceFibre.Boss ? "bossspecid" : "apspecid");
        table.AddSlit(rows.OtherSlits, positioner.Robot.Id, fibre == SdssScienceFibre.Boss ? "apspecid" : "bossspecid");

        var other = fibre == SdssScienceFibre.Boss ? table.OptionalPair("apx", "apy") : table.OptionalPair("bossx", "bossy");
        if (other is { } otherMm)
            rows.OtherFibresMm[positioner.Robot.Id] = otherMm;
    }

    /// <summary>Without a positionerTable, each hole holds a robot as designed, which takes the hole's name.</summary>
    private static List<Positioner> PositionersOf(Rows rows)
    {
        if (rows.Positioners.Count > 0)
            return rows.Positioners;

        var filled = rows.Holes.Values.Where(hole => hole.AtMm.Length > OnAxisMm);
        return [.. filled.Select(hole => new Positioner(hole.Id, ArmLayout.Robot(hole.Id, default)))];
    }

    private static SdssHole HoleOf(Positioner positioner, Rows rows)
    {
        var (holeId, robot) = positioner;
        var hole = rows.Holes.Count > 0 ? rows.Holes.GetValueOrDefault(holeId) : Designed(holeId);
        return hole ?? throw new InputException($"Positioner {robot.Id} is in '{holeId}', which is not one of the robots' holes.");
    }

    private static IReadOnlyList<Vec2> FiducialsOf(Rows rows)
    {
        if (rows.MeasuredFiducialsMm.Count > 0)
            return rows.MeasuredFiducialsMm;
        return rows.DesignedFiducialsMm.Count > 0 ? rows.DesignedFiducialsMm : SdssPlate.FiducialsMm;
    }

    /// <summary>Its base is still the shift in the hole's own frame.</summary>
    private static Positioner PositionerOf(LayoutTable table, SdssScienceFibre fibre) =>
        new(table.Text("holeid"), ArmLayout.Robot(table.Text("positionerid"), table.Pair("dx", "dy")) with
        {
            AlphaMm = table.Number("alphaarmlen"),
            OffsetDeg = table.Pair("alphaoffset", "betaoffset"),
            FibreMm = fibre == SdssScienceFibre.Boss ? table.Pair("bossx", "bossy") : table.Pair("apx", "apy"),
            MetrologyMm = table.Pair("metx", "mety"),
        });

    private static SdssHole HoleOf(LayoutTable table)
    {
        var x = table.Pair("ix", "iy");
        var y = table.Pair("jx", "jy");
        if (!(x.Cross(y) > LeastCross))
            throw table.Error("the hole's i and j are not a right-handed pair of unit vectors in the plate");

        var hasApogee = table.Text("holetype").Contains(SdssPlate.Apogee, StringComparison.OrdinalIgnoreCase);
        return new SdssHole(table.Text("holeid"), table.Pair("xwok", "ywok"), double.RadiansToDegrees(Math.Atan2(x.Y, x.X)), hasApogee);
    }

    /// <summary>Where the design has the hole of a name such as R+3C12; null for any other name.</summary>
    private static SdssHole? Designed(string holeId)
    {
        var name = HoleName().Match(holeId);
        if (!name.Success)
            return null;

        var row = int.Parse(name.Groups[1].Value, CultureInfo.InvariantCulture);
        var column = int.Parse(name.Groups[2].Value, CultureInfo.InvariantCulture);
        return SdssPlate.Hole(row, column);
    }

    private static ArmRobot Mounted(ArmRobot robot, SdssHole hole)
    {
        var offsetDeg = (robot.OffsetDeg ?? default) + new Vec2(hole.AlphaZeroDeg - SdssPlate.Geometry.AlphaZeroDeg, 0);
        var baseMm = hole.AtMm + robot.BaseMm.Rotated(hole.AlphaZeroDeg);
        return robot with { BaseMm = baseMm, OffsetDeg = offsetDeg == default ? null : offsetDeg };
    }

    [GeneratedRegex(@"^.*\bholeID\b", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Header();

    [GeneratedRegex(@"\AR([+-]?[0-9]{1,2})C([0-9]{1,2})\z")]
    private static partial Regex HoleName();

    private sealed record Positioner(string HoleId, ArmRobot Robot);

    /// <summary>All that the tables hold, before the robots are put in their holes.</summary>
    private sealed class Rows
    {
        public Dictionary<string, SdssHole> Holes { get; } = [];

        public List<Positioner> Positioners { get; } = [];

        public List<Vec2> MeasuredFiducialsMm { get; } = [];

        public List<Vec2> DesignedFiducialsMm { get; } = [];

        public Dictionary<string, int> Slits { get; } = [];

        public Dictionary<string, int> OtherSlits { get; } = [];

        public Dictionary<string, Vec2> OtherFibresMm { get; } = [];

        public List<string> Warnings { get; } = [];
    }
}
