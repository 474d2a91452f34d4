using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Control;

/// <summary>
/// A Kalman filter on one robot's two angle offsets and the shift of its base, fed by the camera's sightings of it. The lengths of its arms
/// do not drift, and come from a sweep alone.
/// </summary>
/// <param name="usualFibre">The type of the science fibre that the arm has, if the camera does not follow that one.</param>
internal sealed class ArmEstimator(Arm arm, string? usualFibre)
{
    // Assumed standard deviations: of the layout's own errors, and of where a move ends.
    private const double OffsetSpreadDeg = 0.2;
    private const double ShiftSpreadMm = 0.03;
    private const double ScatterDeg = 0.02;

    /// <summary>The share of the first doubt that returns with each sighting, so that a drift is followed.</summary>
    private const double DriftShare = 1e-4;

    /// <summary>The state is alpha's offset, beta's offset, and the shift along x and along y.</summary>
    private const int Size = 4;

    private static readonly double[] PriorVariance =
        Array.ConvertAll([OffsetSpreadDeg, OffsetSpreadDeg, ShiftSpreadMm, ShiftSpreadMm], spread => spread * spread);

    private double[] state = new double[Size];
    private double[,] covariance = Prior(share: 1);
    private ArmCalibration lastVersion = new(default, default, 0, 0);
    private Arm? calibrated;
    private int sightings;
    private double lastMissUm;

    /// <summary>The layout's arm, corrected by what has been learned.</summary>
    public Arm Calibrated => calibrated ?? arm;

    public bool IsSwept => lastVersion.StretchMm is not null;

    /// <summary>The most that the change since the last version can move the tip.</summary>
    public double DriftMm => arm.SweepMm(OffsetDeg - (Joints)lastVersion.OffsetDeg) + lastVersion.ShiftMm.DistanceTo(ShiftMm);

    private Joints OffsetDeg => new(state[0], state[1]);

    private Vec2 ShiftMm => new(state[2], state[3]);

    private string Basis => field ??= DigestOf(arm);

    /// <summary>Null unless the last sweep measured it.</summary>
    public MeasuredFibre? FibreOf(string? type) => lastVersion.ScienceFibres?.FirstOrDefault(fibre => fibre.Type == type);

    /// <summary>What has been learned, for storing. Drift is counted from it.</summary>
    public ArmCalibration TakeVersion()
    {
        lastVersion = new ArmCalibration(Rounded(OffsetDeg), Rounded(ShiftMm), sightings, Math.Round(lastMissUm, 1))
        {
            StretchMm = lastVersion.StretchMm is { } stretchMm ? Rounded(stretchMm) : null,
            RmsUm = lastVersion.RmsUm,
            ScienceFibres = lastVersion.ScienceFibres,
            Basis = Basis,
        };
        return lastVersion;

        static Vec2 Rounded(Vec2 pair) => new(Math.Round(pair.X, 5), Math.Round(pair.Y, 5));
    }

    /// <summary>A version holds no covariance, so each of its sightings is taken to have been worth as much as the prior.</summary>
    public void Recall(ArmCalibration stored)
    {
        // A layout that was made from this very calibration would otherwise be corrected twice.
        if (stored.Basis is { } basis && basis != Basis)
            return;

        // Fibres are glued in, so a sweep that could not light them loses nothing.
        lastVersion = stored with { ScienceFibres = stored.ScienceFibres ?? lastVersion.ScienceFibres };
        lastMissUm = stored.MissUm;
        sightings = stored.Sightings;
        covariance = Prior(share: 1.0 / (1 + stored.Sightings));
        state = [stored.OffsetDeg.X, stored.OffsetDeg.Y, stored.ShiftMm.X, stored.ShiftMm.Y];
        Recalibrate();
    }

    public void Learn(Joints pose, Vec2 lightMm)
    {
        var expectedMm = Calibrated.MetrologyAt(pose);
        sightings++;
        lastMissUm = 1000 * expectedMm.DistanceTo(lightMm);
        for (var k = 0; k < Size; k++)
            covariance[k, k] += DriftShare * PriorVariance[k];

        // An offset swings the light about its own axis, so each degree moves it by the lever (x, y) turned to (-y, x). The scatter of a
        // move is mostly across the arm, but is taken as round, so that x and y can be taken in one after the other.
        var alphaLever = (expectedMm - Calibrated.BaseMm) * (Math.PI / 180);
        var betaLever = (expectedMm - Calibrated.SegmentAt(pose).From) * (Math.PI / 180);
        Update([-alphaLever.Y, -betaLever.Y, 1, 0], lightMm.X - expectedMm.X);
        Update([alphaLever.X, betaLever.X, 0, 1], lightMm.Y - Calibrated.MetrologyAt(pose).Y);
    }

    private static string DigestOf(Arm arm)
    {
        var build = FormattableString.Invariant($"{arm.BaseMm} {arm.AlphaMm:0.####} {(Vec2)arm.Zero} {arm.MetrologyMm}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(build)), 0, 4);
    }

    private static double[,] Prior(double share)
    {
        var matrix = new double[Size, Size];
        for (var k = 0; k < Size; k++)
            matrix[k, k] = share * PriorVariance[k];
        return matrix;
    }

    /// <summary>
    /// Takes in one coordinate. With h its slope, spread is P h, the surprise's variance is h'P h + R, and the gain their ratio.
    /// </summary>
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

        Recalibrate();
    }

    private void Recalibrate()
    {
        var corrected = arm.CorrectedBy(lastVersion with { OffsetDeg = OffsetDeg, ShiftMm = ShiftMm });
        var fibreMm = corrected.MetrologyMm + FibreOf(usualFibre)?.FromMetrologyMm;
        calibrated = corrected with { FibreMm = fibreMm ?? corrected.FibreMm };
    }
}
