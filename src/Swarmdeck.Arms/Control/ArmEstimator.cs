using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Control;

/// <summary>A Kalman filter on one robot's two angle offsets and the shift of its base, fed by the camera's sightings of it.</summary>
internal sealed class ArmEstimator(Arm arm)
{
    // Assumed standard deviations: of the layout's own errors, and of where a move ends.
    private const double OffsetDeg = 0.2, ShiftMm = 0.03, ScatterDeg = 0.02;

    /// <summary>The share of the first doubt that returns with each sighting, so that a drift is followed.</summary>
    private const double DriftShare = 1e-4;

    private const int Size = 4;

    private static readonly double[] Prior = [OffsetDeg * OffsetDeg, OffsetDeg * OffsetDeg, ShiftMm * ShiftMm, ShiftMm * ShiftMm];

    private double[] state = new double[Size];
    private double[,] covariance = Diagonal(1);
    private Arm? calibrated;
    private int sightings;
    private double missUm;

    public Arm Calibrated => calibrated ?? arm;

    /// <summary>The version that was stored last.</summary>
    public ArmCalibration Stored { get; private set; } = new(default, default, 0, 0);

    /// <summary>The most that the change since the stored version can move the tip.</summary>
    public double DriftMm =>
        arm.SweepMm(new Joints(state[0], state[1]) - (Joints)Stored.OffsetDeg) + Stored.ShiftMm.DistanceTo(new Vec2(state[2], state[3]));

    public ArmCalibration Store() => Stored = new ArmCalibration(
        new Vec2(Math.Round(state[0], 5), Math.Round(state[1], 5)), new Vec2(Math.Round(state[2], 5), Math.Round(state[3], 5)), sightings,
            Math.Round(missUm, 1));

    public void Recall(ArmCalibration stored)
    {
        Stored = stored;
        sightings = stored.Sightings;
        covariance = Diagonal(1.0 / (1 + stored.Sightings));
        state = [stored.OffsetDeg.X, stored.OffsetDeg.Y, stored.ShiftMm.X, stored.ShiftMm.Y];
        Apply();
    }

    public void Learn(Joints pose, Vec2 lightMm)
    {
        var expectedMm = Calibrated.MetrologyAt(pose);
        sightings++;
        missUm = 1000 * expectedMm.DistanceTo(lightMm);
        for (var k = 0; k < Size; k++)
            covariance[k, k] += DriftShare * Prior[k];

        // An offset swings the light about its own axis. The scatter of a move is mostly across the arm, but is taken as round.
        var byAlpha = (expectedMm - Calibrated.BaseMm) * (Math.PI / 180);
        var byBeta = (expectedMm - Calibrated.SegmentAt(pose).From) * (Math.PI / 180);
        Update([-byAlpha.Y, -byBeta.Y, 1, 0], lightMm.X - expectedMm.X);
        Update([byAlpha.X, byBeta.X, 0, 1], lightMm.Y - Calibrated.MetrologyAt(pose).Y);
    }

    private static double[,] Diagonal(double share)
    {
        var matrix = new double[Size, Size];
        for (var k = 0; k < Size; k++)
            matrix[k, k] = share * Prior[k];
        return matrix;
    }

    private void Update(ReadOnlySpan<double> slope, double surpriseMm)
    {
        Span<double> spread = stackalloc double[Size];
        var variance = Math.Pow(arm.SweepMm(new Joints(ScatterDeg, 0)), 2);
        for (var row = 0; row < Size; row++)
        {
            for (var column = 0; column < Size; column++)
                spread[row] += covariance[row, column] * slope[column];
            variance += slope[row] * spread[row];
        }

        for (var row = 0; row < Size; row++)
        {
            state[row] += spread[row] / variance * surpriseMm;
            for (var column = 0; column < Size; column++)
                covariance[row, column] -= spread[row] * spread[column] / variance;
        }

        Apply();
    }

    private void Apply() =>
        calibrated = arm with { Zero = arm.Zero + new Joints(state[0], state[1]), BaseMm = arm.BaseMm + new Vec2(state[2], state[3]) };
}
