using Swarmdeck.Arms.Model.Shapes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Model;

/// <summary>One robot's kinematics, with every default filled in.</summary>
/// <param name="Zero">Added to the encoders' angles.</param>
/// <param name="FibreMm">From the elbow, with x along the beta arm; so is <paramref name="MetrologyMm"/>.</param>
internal sealed record Arm(
    Vec2 BaseMm, double AlphaMm, double BetaMm, Joints Zero, Joints Least, Joints Most, ArmHandedness Handedness,
    Vec2 FibreMm, Vec2 MetrologyMm)
{
    private const double RoundingDeg = 1e-9;
    private const double RoundingOfCosine = 1e-12;

    // The sign of the bend at the elbow.
    private const int RightElbow = 1;
    private const int LeftElbow = -1;

    private static readonly int[] RightOnly = [RightElbow];
    private static readonly int[] LeftOnly = [LeftElbow];
    private static readonly int[] BothElbows = [RightElbow, LeftElbow];

    /// <summary>Null for an arm that is a segment.</summary>
    public ArmShape? Shape { get; init; }

    /// <summary>From the base to the furthest that any part of it can be.</summary>
    public double ReachMm => Math.Max(AlphaMm + BetaRadiusMm, Shape?.Alpha.RadiusMm ?? 0);

    private double BetaRadiusMm => Shape?.Beta.RadiusMm ?? BetaMm;

    public static Arm Of(ArmGeometry geometry, ArmRobot robot)
    {
        var alphaRangeDeg = robot.AlphaRangeDeg ?? geometry.AlphaRangeDeg;
        var betaRangeDeg = robot.BetaRangeDeg ?? geometry.BetaRangeDeg;
        var betaMm = robot.BetaMm ?? geometry.BetaMm;
        var fibreMm = robot.FibreMm ?? geometry.FibreMm ?? new Vec2(betaMm, 0);
        return new Arm(
            robot.BaseMm,
            AlphaMm: robot.AlphaMm ?? geometry.AlphaMm,
            BetaMm: betaMm,
            Zero: new Joints(geometry.AlphaZeroDeg, 0) + (Joints)(robot.OffsetDeg ?? default),
            Least: new Joints(alphaRangeDeg.X, betaRangeDeg.X),
            Most: new Joints(alphaRangeDeg.Y, betaRangeDeg.Y),
            Handedness: robot.Handedness ?? geometry.Handedness ?? ArmHandedness.Right,
            FibreMm: fibreMm,
            MetrologyMm: robot.MetrologyMm ?? geometry.MetrologyMm ?? fibreMm)
        {
            Shape = ArmShape.Of(geometry.Outlines),
        };
    }

    /// <summary>As the camera has found it. All that the beta arm carries moves out with its stretch.</summary>
    public Arm CorrectedBy(ArmCalibration calibration)
    {
        var (alphaStretchMm, betaStretchMm) = calibration.StretchMm ?? default;
        return this with
        {
            BaseMm = BaseMm + calibration.ShiftMm,
            AlphaMm = AlphaMm + alphaStretchMm,
            BetaMm = BetaMm + betaStretchMm,
            Zero = Zero + (Joints)calibration.OffsetDeg,
            FibreMm = FibreMm + new Vec2(betaStretchMm, 0),
            MetrologyMm = MetrologyMm + new Vec2(betaStretchMm, 0),
        };
    }

    /// <summary>A robot of a problem, built as this arm is.</summary>
    public ArmRobot Describe(ArmRobot robot, ArmGeometry geometry) => robot with
    {
        BaseMm = BaseMm,
        AlphaMm = AlphaMm,
        BetaMm = BetaMm,
        OffsetDeg = Zero - new Joints(geometry.AlphaZeroDeg, 0),
        FibreMm = FibreMm,
        MetrologyMm = MetrologyMm,
    };

    /// <summary>With another of its science fibres in use.</summary>
    /// <param name="asideMm">From the usual one, with x along the beta arm.</param>
    public Arm Aiming(Vec2? asideMm) => asideMm is { LengthSquared: > 0 } aside ? this with { FibreMm = FibreMm + aside } : this;

    /// <summary>From the elbow to the tip.</summary>
    public Segment SegmentAt(Joints joints)
    {
        var (alpha, beta) = joints + Zero;
        var elbow = BaseMm + Vec2.FromDegrees(alpha) * AlphaMm;
        return new Segment(elbow, elbow + Vec2.FromDegrees(alpha + beta) * BetaMm);
    }

    public Placement AlphaPlacement(Segment at) => new(BaseMm, (at.From - BaseMm) / AlphaMm);

    public Placement BetaPlacement(Segment at) => new(at.From, (at.To - at.From) / BetaMm);

    public Vec2 FibreAt(Joints joints) => PointAt(joints, FibreMm);

    public Vec2 MetrologyAt(Joints joints) => PointAt(joints, MetrologyMm);

    /// <summary>No point of it travels further than this while the joints turn evenly by so much.</summary>
    public double SweepMm(Joints turn)
    {
        var alphaDeg = Math.Abs(turn.AlphaDeg);
        var ofBeta = alphaDeg * AlphaMm + Math.Abs(turn.AlphaDeg + turn.BetaDeg) * BetaRadiusMm;
        return double.DegreesToRadians(Shape is null ? ofBeta : Math.Max(ofBeta, alphaDeg * Shape.Alpha.RadiusMm));
    }

    public bool Allows(Joints joints, double slackDeg = RoundingDeg) => joints.TurnTo(joints.Clamped(Least, Most)) <= slackDeg;

    /// <summary>The beta within the limits that brings the tip nearest the base, and of two such the nearer to a given one.</summary>
    public double FoldedBetaDeg(double nearDeg)
    {
        var folded = Nearest(180 - Zero.BetaDeg, nearDeg);
        var other = folded + (folded > nearDeg ? -360 : 360);
        var first = Math.Clamp(folded, Least.BetaDeg, Most.BetaDeg);
        var second = Math.Clamp(other, Least.BetaDeg, Most.BetaDeg);
        return Math.Abs(first - folded) <= Math.Abs(second - other) ? first : second;
    }

    /// <summary>The beta that is so far from folded, on the side of its handedness. It may be past a limit.</summary>
    public double OpenedBetaDeg(double nearDeg, double openDeg)
    {
        var foldedDeg = FoldedBetaDeg(nearDeg);
        return Handedness == ArmHandedness.Left || foldedDeg < 0 ? foldedDeg + openDeg : foldedDeg - openDeg;
    }

    /// <summary>Every pose within the limits, and of the robot's handedness, that puts the science fibre on a point.</summary>
    public IEnumerable<Joints> PosesFor(Vec2 targetMm)
    {
        if (Math.Abs(ElbowCosine(targetMm)) > 1 + RoundingOfCosine)
            yield break;

        var sides = Handedness switch
        {
            ArmHandedness.Right => RightOnly,
            ArmHandedness.Left => LeftOnly,
            _ => BothElbows,
        };
        foreach (var side in sides)
        {
            // A joint with more than a turn of range has the same angle more than once.
            var (alpha, beta) = Solve(targetMm, side);
            for (var a = Lowest(alpha, Least.AlphaDeg); a <= Most.AlphaDeg + RoundingDeg; a += 360)
            {
                for (var b = Lowest(beta, Least.BetaDeg); b <= Most.BetaDeg + RoundingDeg; b += 360)
                    yield return new Joints(a, b).Clamped(Least, Most);
            }
        }
    }

    /// <summary>
    /// The pose for a small correction. It keeps the elbow's side and never goes the long way round: a joint that would pass its limit
    /// stops there, and the other makes up what it can.
    /// </summary>
    public Joints PoseNear(Vec2 targetMm, Joints near)
    {
        var side = Handedness switch
        {
            ArmHandedness.Right => RightElbow,
            ArmHandedness.Left => LeftElbow,
            _ => double.SinPi((near.BetaDeg + Zero.BetaDeg + BearingDeg(FibreMm)) / 180) >= 0 ? RightElbow : LeftElbow,
        };
        var (alpha, beta) = Solve(targetMm, side);
        var wanted = new Joints(Nearest(alpha, near.AlphaDeg), Nearest(beta, near.BetaDeg));
        var pose = wanted.Clamped(Least, Most);
        if (pose.AlphaDeg == wanted.AlphaDeg)
            return pose;

        // Alpha has stopped at its limit, so beta points the fibre at the target from where that leaves the elbow.
        var fromElbowDeg = BearingDeg(targetMm - SegmentAt(pose).From);
        var betaDeg = fromElbowDeg - BearingDeg(FibreMm) - pose.AlphaDeg - Zero.AlphaDeg - Zero.BetaDeg;
        return new Joints(pose.AlphaDeg, Nearest(betaDeg, near.BetaDeg)).Clamped(Least, Most);
    }

    private static double BearingDeg(Vec2 way) => double.RadiansToDegrees(Math.Atan2(way.Y, way.X));

    /// <summary>The same direction, in the turn that is nearest to another angle.</summary>
    private static double Nearest(double angleDeg, double nearDeg) => angleDeg + 360 * Math.Round((nearDeg - angleDeg) / 360);

    /// <summary>The same direction, in the lowest turn that is not under a limit.</summary>
    private static double Lowest(double angleDeg, double leastDeg) =>
        angleDeg + 360 * Math.Ceiling((leastDeg - RoundingDeg - angleDeg) / 360);

    private Vec2 PointAt(Joints joints, Vec2 onBetaMm)
    {
        var (alpha, beta) = joints + Zero;
        return BaseMm + Vec2.FromDegrees(alpha) * AlphaMm + onBetaMm.Rotated(alpha + beta);
    }

    private double ElbowCosine(Vec2 targetMm) =>
        ((targetMm - BaseMm).LengthSquared - AlphaMm * AlphaMm - FibreMm.LengthSquared) / (2 * AlphaMm * FibreMm.Length);

    /// <summary>By the law of cosines, in no particular turn. A point out of reach gives the pose that comes nearest.</summary>
    private Joints Solve(Vec2 targetMm, int side)
    {
        var elbowDeg = side * double.RadiansToDegrees(Math.Acos(Math.Clamp(ElbowCosine(targetMm), -1, 1)));
        var fibreAtAlphaZeroMm = new Vec2(AlphaMm, 0) + Vec2.FromDegrees(elbowDeg) * FibreMm.Length;
        var alphaDeg = BearingDeg(targetMm - BaseMm) - BearingDeg(fibreAtAlphaZeroMm);
        return new Joints(alphaDeg, elbowDeg - BearingDeg(FibreMm)) - Zero;
    }
}
