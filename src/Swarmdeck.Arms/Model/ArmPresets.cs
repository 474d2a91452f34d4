using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <param name="ToleranceUm">An assumption for every preset.</param>
internal sealed record ArmPreset(string Name, Func<ArmLayout> Layout, Telescope Telescope, double ToleranceUm)
{
    /// <summary>The fibre that it puts on targets, unless the settings name one.</summary>
    public SdssScienceFibre ScienceFibre { get; init; }
}

/// <summary>The built-in instruments. docs/arms.md says which of their figures are assumptions.</summary>
internal static class ArmPresets
{
    public const double DesiKeepOutMm = 3;
    public const double PaperPitchMm = 10;

    private const double DesiPitchMm = 10.4;
    private const int DesiRobots = 5000;
    private const int DesiFiducials = 120;
    private const int PaperRobots = 547;

    private static readonly Telescope ApachePoint = new()
    {
        Site = new TelescopeSite { LongitudeDeg = -105.8204, LatitudeDeg = 32.7804, HeightM = 2788 },
        Weather = new TelescopeWeather { PressureHpa = 730 },
        Optics = new TelescopeOptics { PlateScaleArcsecPerMm = 16.53 },
    };

    /// <summary>
    /// As <c>fit-optics --half</c> finds them from where SDSS-V's jaeger put the fibres of one field. It centres that field at 0.6231 µm,
    /// and BOSS's targets at 0.54 µm.
    /// </summary>
    private static readonly TelescopeOptics FittedApo = new()
    {
        PlateScaleArcsecPerMm = 16.40139,
        RotationDeg = 0.09661,
        Distortion3 = 14.2534,
        Distortion5 = 4579.4,
        WavelengthUm = SdssPlate.BossUm,
        GuideWavelengthUm = 0.6231,
    };

    private static readonly Telescope KittPeak = new()
    {
        Site = new TelescopeSite { LongitudeDeg = -111.5997, LatitudeDeg = 31.9634, HeightM = 2120 },
        Weather = new TelescopeWeather { PressureHpa = 790 },
        Optics = new TelescopeOptics { PlateScaleArcsecPerMm = 14.2 },
    };

    /// <summary>The default keep-outs of DESI's own move scheduler, for the central body and the phi arm.</summary>
    private static readonly ArmOutlines DesiOutlines = new()
    {
        AlphaMm =
        [
            new(0.814, -3.236), new(2.083, -2.707), new(2.613, -2.665), new(4.154, -2.759), new(4.695, -1.68),
            new(5.094, -0.54), new(5.094, 0.54), new(4.831, 1.291), new(4.235, 1.933), new(3.432, 2.283),
            new(2.28, 2.283), new(-1.902, -0.935), new(-2.007, -2.665), new(-1.139, -3.137), new(-0.17, -3.332),
        ],
        BetaMm =
        [
            new(3.967, 0), new(3.918, 1.014), new(3.269, 1.583), new(-1.172, 1.037), new(-1.172, -1.037), new(3.269, -1.583),
            new(3.918, -1.014),
        ],
    };

    private static readonly ArmPreset[] All =
    [
        new("sdss-500", Sdss, ApachePoint, ToleranceUm: 20),
        new("desi-5000", Desi, KittPeak, ToleranceUm: 10),
        new("paper-547", Paper, KittPeak, ToleranceUm: 10),
        new("sdss-apo", Sdss, ApachePoint with { Optics = FittedApo }, ToleranceUm: 20),
        new("sdss-apo-apogee", Sdss, ApachePoint with { Optics = FittedApo with { WavelengthUm = SdssPlate.ApogeeUm } }, ToleranceUm: 20)
        {
            ScienceFibre = SdssScienceFibre.Apogee,
        },
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(preset => preset.Name)];

    public static ArmGeometry DesiGeometry => new()
    {
        AlphaMm = 3,
        BetaMm = 3,
        BufferMm = 1,
        AlphaZeroDeg = 0,
        AlphaRangeDeg = new Vec2(-190, 190),
        BetaRangeDeg = new Vec2(0, 185),
        SpeedDegPerS = new Vec2(180, 180),
        Outlines = DesiOutlines,
    };

    /// <summary>Tables 3 and 4 of Makarem et al. (2014): a patrol radius of 7 mm, d = 2 mm, and 30 and 20 rpm.</summary>
    public static ArmGeometry PaperGeometry => new()
    {
        AlphaMm = 3.5,
        BetaMm = 3.5,
        BufferMm = 1,
        AlphaZeroDeg = 0,
        BetaRangeDeg = new Vec2(0, 180),
        SpeedDegPerS = new Vec2(180, 120),
    };

    public static ArmPreset Named(string? name) => Spelling.Pick("preset", name ?? Names[0], All, preset => preset.Name);

    /// <summary>The places of a hexagonal grid that are nearest its centre, from the centre outwards.</summary>
    public static List<Vec2> Hexagonal(int count, double pitchMm)
    {
        // A place is a row and a distance across in half pitches. The square of them is wide enough to hold the disc that is wanted.
        var reach = (int)Math.Sqrt(count) + 1;
        var steps = Enumerable.Range(-reach, 2 * reach + 1).ToList();
        var places = steps.SelectMany(row => steps.Select(column => (Row: row, Across: 2 * column + (row & 1))));
        var nearest = places.OrderBy(place => 3 * place.Row * place.Row + place.Across * place.Across).Take(count);
        return [.. nearest.Select(place => SdssPlate.Rounded(new Vec2(place.Across, place.Row * Math.Sqrt(3)) * pitchMm / 2))];
    }

    /// <summary>Robots at some bases, numbered row by row from 1.</summary>
    public static List<ArmRobot> Numbered(IEnumerable<Vec2> basesMm) =>
        [.. basesMm.OrderBy(at => at.Y).ThenBy(at => at.X).Select((at, index) => ArmLayout.Robot($"{index + 1}", at))];

    /// <summary>A keep-out around each fiducial.</summary>
    public static List<KeepOut> Around(IEnumerable<Vec2> fiducialsMm, double radiusMm) =>
        [.. fiducialsMm.Select((at, index) => new KeepOut($"fiducial-{index + 1}", at, radiusMm))];

    private static ArmLayout Sdss()
    {
        var holeAt = SdssPlate.RobotHoles.ToDictionary(hole => hole.AtMm);
        var robots = Numbered(holeAt.Keys);
        var holes = robots.ToDictionary(robot => robot.Id, robot => holeAt[robot.BaseMm]);
        List<KeepOut> keepOuts = [.. Around(SdssPlate.FiducialsMm, SdssPlate.KeepOutMm), .. SdssPlate.GuideCameras];
        return new ArmLayout(SdssPlate.Geometry, robots, keepOuts, SdssPlate.FiducialsMm)
        {
            Holes = holes,
            FibreTypes = holes.ToDictionary(hole => hole.Key, hole => hole.Value.FibreTypes),
        };
    }

    private static ArmLayout Paper() => new(PaperGeometry, Numbered(Hexagonal(PaperRobots, PaperPitchMm)), [], []);

    /// <summary>The fiducials take the holes nearest a sunflower's spiral, which spreads them evenly and with no symmetry.</summary>
    private static ArmLayout Desi()
    {
        var holes = Hexagonal(DesiRobots + DesiFiducials, DesiPitchMm);
        var radiusMm = holes[^1].Length;
        var goldenAngleDeg = 180 * (3 - Math.Sqrt(5));
        var fiducials = new List<Vec2>();
        for (var index = 0; index < DesiFiducials; index++)
        {
            var onSpiralMm = Vec2.FromDegrees(goldenAngleDeg * index) * radiusMm * Math.Sqrt((index + 0.5) / DesiFiducials);
            fiducials.Add(holes.MinBy(onSpiralMm.DistanceTo));
        }

        return new ArmLayout(DesiGeometry, Numbered(holes.Except(fiducials)), Around(fiducials, DesiKeepOutMm), fiducials);
    }
}
