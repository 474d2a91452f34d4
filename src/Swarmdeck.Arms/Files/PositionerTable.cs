using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.Arms.Files;

/// <summary>Writes robots as SDSS-V's positionerTable, which <see cref="SdssTables"/> reads back as the same arms.</summary>
internal static class PositionerTable
{
    public const string FileName = "positionerTable.csv";

    /// <summary>A nanometre, or a millionth of a degree.</summary>
    private const int Decimals = 6;

    private static readonly string[] Columns =
    [
        "id", "holeID", "positionerID", "apSpecID", "bossSpecID", "alphaArmLen", "metX", "metY", "apX", "apY", "bossX", "bossY",
        "alphaOffset", "betaOffset", "dx", "dy",
    ];

    /// <summary>Null unless the robots stand in SDSS-V's holes.</summary>
    /// <param name="arms">In the layout's order.</param>
    public static byte[]? Write(ArmLayout layout, ScienceFibres fibres, IReadOnlyList<Arm> arms)
    {
        if (layout.Holes.Count == 0)
            return null;

        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream))
        {
            csv.WriteRow(Columns);
            foreach (var (index, arm) in arms.Index())
                csv.WriteRow(RowOf(index, arm, layout, fibres));
        }

        return stream.ToArray();
    }

    private static object?[] RowOf(int index, Arm arm, ArmLayout layout, ScienceFibres fibres)
    {
        var id = layout.Robots[index].Id;
        var hole = layout.Holes[id];
        var usual = new Fibre(arm.FibreMm, layout.Slits.GetValueOrDefault(id));
        var other = new Fibre(arm.FibreMm + fibres.ToOtherMm(index), layout.OtherSlits.GetValueOrDefault(id));
        var apogee = fibres.Usual == SdssPlate.Apogee ? usual : other;
        var boss = fibres.Usual == SdssPlate.Apogee ? other : usual;
        var shiftMm = (arm.BaseMm - hole.AtMm).Rotated(-hole.AlphaZeroDeg);
        double[] numbers =
        [
            arm.AlphaMm, arm.MetrologyMm.X, arm.MetrologyMm.Y, apogee.AtMm.X, apogee.AtMm.Y, boss.AtMm.X, boss.AtMm.Y,
            arm.Zero.AlphaDeg - hole.AlphaZeroDeg, arm.Zero.BetaDeg, shiftMm.X, shiftMm.Y,
        ];
        return [index, hole.Id, id, apogee.Slit, boss.Slit, .. numbers.Select(number => (object)Math.Round(number, Decimals))];
    }

    /// <param name="Slit">0 if it is not known, as in SDSS-V's own tables.</param>
    private sealed record Fibre(Vec2 AtMm, int Slit);
}
