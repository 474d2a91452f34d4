using MathNet.Numerics.Distributions;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane;

namespace Swarmdeck.Arms.Simulation;

/// <summary>How one simulated robot differs from its layout.</summary>
/// <param name="Built">Its true build.</param>
/// <param name="BacklashDeg">How far each motor turns back before its arm follows.</param>
/// <param name="LagDeg">How far it trails its track at top speed.</param>
internal sealed record ArmFlaws(Arm Built, Joints BacklashDeg = default, double LagDeg = 0)
{
    // Assumed standard deviations, for a layout that has been calibrated.
    private const double OffsetDeg = 0.08;
    private const double ShiftMm = 0.015;

    // Assumed ranges.
    private const double LeastBacklashDeg = 0.02;
    private const double MostBacklashDeg = 0.08;
    private const double LeastLagDeg = 0.1;
    private const double MostLagDeg = 0.5;

    /// <summary>The lengths below are for SDSS-V's reach, and are scaled to any other.</summary>
    private const double ApoReachMm = 22.13;

    // How the 500 robots of SDSS-V's positioner table for APO differ from their design: the mean, and the deviation of the bulk.
    private static readonly Normal AlphaOffsetDeg = new(0.3, 0.58);
    private static readonly Normal BetaOffsetDeg = new(0.22, 0.35);
    private static readonly Normal ShiftAlongMm = new(0.156, 0.068);
    private static readonly Normal ShiftAcrossMm = new(-0.169, 0.099);
    private static readonly Normal AlphaStretchMm = new(-0.011, 0.031);
    private static readonly Normal BetaStretchMm = new(0.013, 0.023);

    // That table's offsets have long tails: this share of them lies anywhere up to so many degrees.
    private static readonly (double Share, double MostDeg) AlphaTail = (0.004, 4.3);
    private static readonly (double Share, double MostDeg) BetaTail = (0.02, 5.2);

    // How its BOSS fibres lie about their design, beside the metrology fibre: the bulk, and a tail that brings the deviations to the
    // table's 13 and 20 µm. Its APOGEE fibres are a little better.
    private static readonly Vec2 FibreScatterMm = new(0.01, 0.0135);
    private static readonly (double Share, Vec2 MostMm) FibreTail = (0.04, new Vec2(0.075, 0.13));

    /// <summary>How far its second science fibre is from where the layout has it beside the first.</summary>
    public Vec2 OtherFibreErrorMm { get; init; }

    public static ArmFlaws Slight(Arm designed, Random random) => new(designed with
    {
        Zero = designed.Zero + (Joints)Gaussian.Scatter(random, OffsetDeg),
        BaseMm = designed.BaseMm + Gaussian.Scatter(random, ShiftMm),
    });

    public static ArmFlaws Rough(Arm designed, Random random)
    {
        var scale = (designed.AlphaMm + designed.BetaMm) / ApoReachMm;
        var alongBetaMm = new Vec2(scale * Draw(BetaStretchMm), 0);
        var fibreErrorMm = designed.FibreMm == designed.MetrologyMm ? default : DrawFibreError();
        var built = designed with
        {
            Zero = designed.Zero + new Joints(DrawOffset(AlphaOffsetDeg, AlphaTail), DrawOffset(BetaOffsetDeg, BetaTail)),
            BaseMm = designed.BaseMm + scale * new Vec2(Draw(ShiftAlongMm), Draw(ShiftAcrossMm)).Rotated(designed.Zero.AlphaDeg),
            AlphaMm = designed.AlphaMm + scale * Draw(AlphaStretchMm),
            BetaMm = designed.BetaMm + alongBetaMm.X,
            FibreMm = designed.FibreMm + alongBetaMm + fibreErrorMm,
            MetrologyMm = designed.MetrologyMm + alongBetaMm,
        };
        var backlashDeg = new Joints(Between(LeastBacklashDeg, MostBacklashDeg), Between(LeastBacklashDeg, MostBacklashDeg));
        return new ArmFlaws(built, backlashDeg, Between(LeastLagDeg, MostLagDeg)) { OtherFibreErrorMm = DrawFibreError() - fibreErrorMm };

        Vec2 DrawFibreError() => scale * (random.NextDouble() < FibreTail.Share
            ? new Vec2(FibreTail.MostMm.X * Between(-1, 1), FibreTail.MostMm.Y * Between(-1, 1))
            : new Vec2(Normal.Sample(random, 0, FibreScatterMm.X), Normal.Sample(random, 0, FibreScatterMm.Y)));

        double Draw(Normal law) => Normal.Sample(random, law.Mean, law.StdDev);

        double Between(double least, double most) => ContinuousUniform.Sample(random, least, most);

        double DrawOffset(Normal bulk, (double Share, double MostDeg) tail) => random.NextDouble() < tail.Share
            ? Between(0, tail.MostDeg)
            : Draw(bulk);
    }
}
