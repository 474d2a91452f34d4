using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Control.Measuring;

/// <summary>Where the camera saw a robot's light, at a pose by its encoders.</summary>
internal readonly record struct Sighting(Joints Pose, Vec2 LightMm);

/// <summary>Fits a robot's two offsets, its centre and its two lengths to sightings of it, by least squares.</summary>
/// <remarks>The layout counts as a weak measurement of each, so that even a single sighting gives a sensible answer.</remarks>
internal static class ArmFit
{
    // Assumed standard deviations, a few times those of SDSS-V's tables. Lengths are shares of the robot's reach.
    private const double OffsetSpreadDeg = 2;
    private const double ShiftSpreadShare = 0.015;
    private const double StretchSpreadShare = 0.005;
    private const double SightingSpreadShare = 0.001;

    /// <summary>The model is nearly linear within a few degrees, so each round gains two digits.</summary>
    private const int Rounds = 3;

    /// <summary>
    /// A sighting that misses by this many times the median of all was of something else. Backlash alone never does that.
    /// </summary>
    private const double OutlierFactor = 4;

    /// <summary>With fewer sightings, a wrong one cannot be told from the others.</summary>
    private const int FewestToJudge = 8;

    public static ArmCalibration Of(Arm arm, IReadOnlyList<Sighting> sightings)
    {
        var kept = sightings.ToList();
        while (true)
        {
            var fit = Solve(arm, kept);
            var fitted = arm.CorrectedBy(fit);
            var missesMm = kept.ConvertAll(sighting => fitted.MetrologyAt(sighting.Pose).DistanceTo(sighting.LightMm));
            var worstMm = missesMm.Max();
            var boundMm = Math.Max(OutlierFactor * missesMm.Median(), SightingSpreadShare * arm.ReachMm);
            if (kept.Count < FewestToJudge || worstMm <= boundMm)
                return fit with { MissUm = Math.Round(1000 * missesMm[^1], 1), RmsUm = Math.Round(1000 * missesMm.RootMeanSquare(), 1) };
            kept.RemoveAt(missesMm.IndexOf(worstMm));
        }
    }

    /// <summary>
    /// Gauss-Newton. With J the slopes, r the misses and W the layout's weights, each step solves (J'J + W) step = J'r - W x.
    /// </summary>
    private static ArmCalibration Solve(Arm arm, List<Sighting> sightings)
    {
        var shiftMm = ShiftSpreadShare * arm.ReachMm;
        var stretchMm = StretchSpreadShare * arm.ReachMm;
        double[] spreads = [OffsetSpreadDeg, OffsetSpreadDeg, shiftMm, shiftMm, stretchMm, stretchMm];
        var weights = CreateMatrix.DenseOfDiagonalArray(
            Array.ConvertAll(spreads, spread => Math.Pow(SightingSpreadShare * arm.ReachMm / spread, 2)));
        var values = CreateVector.Dense<double>(spreads.Length);
        for (var round = 0; round < Rounds; round++)
        {
            var normal = weights.ToArray();
            var pull = (-weights * values).ToArray();
            var fitted = arm.CorrectedBy(CalibrationOf(values, sightings.Count));
            foreach (var (pose, lightMm) in sightings)
                Add(SlopesAt(fitted, pose), lightMm - fitted.MetrologyAt(pose), normal, pull);
            values += CreateMatrix.DenseOfArray(normal).LU().Solve(CreateVector.Dense(pull));
        }

        return CalibrationOf(values, sightings.Count);
    }

    private static void Add(Vec2[] slopes, Vec2 missMm, double[,] normal, double[] pull)
    {
        for (var row = 0; row < slopes.Length; row++)
        {
            pull[row] += slopes[row].Dot(missMm);
            for (var column = 0; column < slopes.Length; column++)
                normal[row, column] += slopes[row].Dot(slopes[column]);
        }
    }

    /// <summary>How the light moves with each value. An offset swings it about its axis, and a stretch moves it along its arm.</summary>
    private static Vec2[] SlopesAt(Arm arm, Joints pose)
    {
        var segment = arm.SegmentAt(pose);
        var lightMm = arm.MetrologyAt(pose);
        return
        [
            SwingOf(lightMm - arm.BaseMm), SwingOf(lightMm - segment.From), new(1, 0), new(0, 1),
            arm.AlphaPlacement(segment).Way, arm.BetaPlacement(segment).Way,
        ];

        static Vec2 SwingOf(Vec2 leverMm) => new Vec2(-leverMm.Y, leverMm.X) * (Math.PI / 180);
    }

    private static ArmCalibration CalibrationOf(Vector<double> values, int sightings)
    {
        var offsetDeg = new Vec2(values[0], values[1]);
        var shiftMm = new Vec2(values[2], values[3]);
        return new ArmCalibration(offsetDeg, shiftMm, sightings, MissUm: 0) { StretchMm = new Vec2(values[4], values[5]) };
    }
}
