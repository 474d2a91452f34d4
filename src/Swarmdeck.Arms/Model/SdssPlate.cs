using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model;

/// <summary>A place for a robot in SDSS-V's plate.</summary>
/// <param name="AlphaZeroDeg">Where the hole's own +x points.</param>
internal sealed record SdssHole(string Id, Vec2 AtMm, double AlphaZeroDeg, bool HasApogee)
{
    public string[] FibreTypes => HasApogee ? [SdssPlate.Boss, SdssPlate.Apogee] : [SdssPlate.Boss];
}

/// <summary>The design of SDSS-V's focal plane. The figures are those of its planner, kaiju.</summary>
internal static class SdssPlate
{
    public const string Boss = "BOSS";
    public const string Apogee = "APOGEE";

    // The wavelengths at which SDSS-V's jaeger centres each spectrograph's targets.
    public const double BossUm = 0.54;
    public const double ApogeeUm = 1.66;

    public const double PitchMm = 22.4;
    public const double KeepOutMm = 3;
    public const int Rings = 13;

    // Each guide camera's edge is a chord this far from the centre, and twice this long.
    private const double GuideDistanceMm = 276.23;
    private const double GuideHalfLengthMm = 56.54;

    private const double OuterFiducialsRadiusMm = 324;

    /// <summary>The fiducials of one quadrant, as rows and half-pitches from the centre; the others mirror them.</summary>
    private static readonly (int Row, int Across)[] FiducialHoles =
        [(0, 4), (0, 12), (0, 20), (2, 2), (3, 17), (4, 12), (6, 6), (6, 18), (7, 13), (8, 0), (10, 4), (10, 10), (12, 0)];

    /// <summary>As at both APO and LCO, whose tables differ from the design in one of these two.</summary>
    private static readonly (int Row, int Column)[] BuiltWithoutApogee = [(0, 27), (-13, 14)];

    /// <summary>With the BOSS fibre as the science fibre.</summary>
    public static ArmGeometry Geometry { get; } = new() { FibreMm = new Vec2(14.965, -0.376), MetrologyMm = new Vec2(14.314, 0) };

    public static IReadOnlyList<KeepOut> GuideCameras { get; } = [.. Enumerable.Range(0, 6).Select(GuideCamera)];

    /// <summary>The fiducials among the robots, and 18 in a ring beyond them: one every 15 degrees, but for each fourth.</summary>
    public static IReadOnlyList<Vec2> FiducialsMm { get; } =
    [
        .. Holes().Where(IsFiducial).Select(hole => HoleMm(hole.Row, hole.Column)),
        .. Enumerable.Range(0, 24).Where(k => k % 4 != 2).Select(k => Rounded(Vec2.FromDegrees(15 * k) * OuterFiducialsRadiusMm)),
    ];

    /// <summary>Every place but the centre, the fiducials' and four near the centre that have no hole.</summary>
    public static IEnumerable<SdssHole> RobotHoles => Holes()
        .Where(hole => !IsFiducial(hole) && (Math.Abs(hole.Row), Across(hole)) is not ((0, 0) or (2, 6)))
        .Select(hole => Hole(hole.Row, hole.Column));

    /// <summary>Hole R<paramref name="row"/>C<paramref name="column"/>.</summary>
    public static SdssHole Hole(int row, int column) =>
        new(FormattableString.Invariant($"R{row:+0;-0;0}C{column}"), HoleMm(row, column), Geometry.AlphaZeroDeg, HasApogee(row, column));

    public static Vec2 Rounded(Vec2 mm) => new(Math.Round(mm.X, 4), Math.Round(mm.Y, 4));

    private static Vec2 HoleMm(int row, int column) =>
        Rounded(new Vec2(column - 1 - Rings + Math.Abs(row) / 2.0, row * Math.Sqrt(3) / 2) * PitchMm);

    /// <summary>
    /// Every other hexagonal ring has APOGEE fibres, and so have the corners of the last ring but one.
    /// </summary>
    private static bool HasApogee(int row, int column)
    {
        var across = Across((row, column));
        var ring = Math.Max(Math.Abs(row), (Math.Abs(row) + across) / 2);
        var isCorner = row == 0 || (Math.Abs(row) == ring && across == ring);
        return ring % 2 == 1 ? !BuiltWithoutApogee.Contains((row, column)) : ring == Rings - 1 && isCorner;
    }

    private static KeepOut GuideCamera(int index)
    {
        var fromMm = new Vec2(-GuideHalfLengthMm, GuideDistanceMm).Rotated(60 * index);
        var toMm = new Vec2(GuideHalfLengthMm, GuideDistanceMm).Rotated(60 * index);
        return new KeepOut($"guide-{index + 1}", Rounded(fromMm), KeepOutMm) { ToMm = Rounded(toMm) };
    }

    private static IEnumerable<(int Row, int Column)> Holes() => Enumerable.Range(-Rings, 2 * Rings + 1)
        .SelectMany(row => Enumerable.Range(1, 2 * Rings + 1 - Math.Abs(row)).Select(column => (row, column)));

    /// <summary>How many half-pitches a hole is from the middle of its row.</summary>
    private static int Across((int Row, int Column) hole) => Math.Abs(2 * (hole.Column - 1 - Rings) + Math.Abs(hole.Row));

    private static bool IsFiducial((int Row, int Column) hole) => FiducialHoles.Contains((Math.Abs(hole.Row), Across(hole)));
}
