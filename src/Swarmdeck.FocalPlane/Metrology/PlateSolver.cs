using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Where the plate was in one frame.</summary>
/// <param name="FiducialsUsed">Those that were seen and agree with each other.</param>
/// <param name="RmsUm">How far those lie from their known places.</param>
/// <param name="Dilution">The pose's error at the worst place on the plate, as a multiple of one fiducial's.</param>
public readonly record struct PlateFix(PlatePose Pose, int FiducialsUsed, double RmsUm, double Dilution);

/// <summary>
/// Turns each frame's spots into plate positions, by finding the fiducials among them and fitting the plate's misalignment.
/// It starts from the last frame's pose, and allocates only when it has to search afresh. Not thread-safe.
/// </summary>
public sealed class PlateSolver
{
    public const int FewestFiducials = 6;
    public const int MostFiducials = 1000;

    // A spot stands for a fiducial within this share of the plate's radius: 0.9 mm at TAIPAN's size.
    private const double Gate = 0.005;

    // With round Gaussian errors, 5 times the median distance is 5.9 sigma.
    private const double OutlierMedians = 5;

    // However well the others agree, a fiducial within this many times the usual RMS is no outlier.
    private const double NeverOutlierRms = 1.2;

    // Each fit drops one line and this share of those still beyond the core, so that a large plate needs few fits.
    private const int DropOneIn = 8;

    // Fiducials bunched on one side would magnify their errors on the other.
    private const double MostDilution = 2;

    private readonly CameraCalibration calibration;
    private readonly Vec2[] fiducialsMm;
    private readonly double gateMm;

    // Only a spot in this ring about the centre can be a fiducial.
    private readonly double innerSquaredMm;
    private readonly double outerSquaredMm;

    // By fiducial: the index of its spot or -1, and the squared distance to it.
    private readonly int[] spotOf;
    private readonly double[] missSquaredMm;

    private readonly Vec2?[] missesMm;

    // The fiducials, and the centre: where the pose is least sure.
    private readonly Vec2[] extremesMm;

    private readonly double neverOutlierMm;
    private readonly Sightline[] lines;
    private Vec2[] rays = [];
    private PlatePose? lastPose;

    public PlateSolver(CameraCalibration calibration, IReadOnlyList<Vec2> fiducialsMm)
    {
        Require.InRange(fiducialsMm.Count, FewestFiducials, MostFiducials, "The number of fiducials");
        this.calibration = calibration.Checked();
        this.fiducialsMm = [.. fiducialsMm];
        var radiusMm = fiducialsMm.Max(fiducial => fiducial.Length);
        gateMm = Gate * radiusMm;
        innerSquaredMm = Math.Pow(Math.Max(0, fiducialsMm.Min(fiducial => fiducial.Length) - gateMm), 2);
        outerSquaredMm = Math.Pow(radiusMm + gateMm, 2);
        spotOf = new int[fiducialsMm.Count];
        missSquaredMm = new double[fiducialsMm.Count];
        missesMm = new Vec2?[fiducialsMm.Count];
        extremesMm = [.. fiducialsMm, default];
        lines = new Sightline[fiducialsMm.Count];

        // 1/100 of a pixel is about the best that any camera calibrates to.
        var usualRmsUm = Math.Max(calibration.RmsUm, 0.01 * calibration.Camera.PlateUmPerPx);
        neverOutlierMm = NeverOutlierRms * usualRmsUm / 1000;
        MostRmsUm = 1.5 * usualRmsUm;
    }

    /// <summary>A fit worse than this is refused. By default it is half as much again as the calibration left.</summary>
    public double MostRmsUm { get; set; }

    /// <summary>The fiducials that the last frame had a spot for, whether or not they gave a fix.</summary>
    public int FiducialsSeen { get; private set; }

    /// <summary>By fiducial, where the last fix put it less where it is; null for one that was not used.</summary>
    public ReadOnlySpan<Vec2?> MissesMm => missesMm;

    /// <summary>The furthest that any one fiducial in use may be from where the others put it.</summary>
    private double MostMissMm => 2 * MostRmsUm / 1000;

    /// <summary>Replaces the contents of <paramref name="plateMm"/> with the spots that are not fiducials, in order.</summary>
    /// <returns>Null, with the list left empty, unless enough fiducials on all sides agree.</returns>
    public PlateFix? Solve(ReadOnlySpan<Spot> spots, List<Vec2> plateMm)
    {
        plateMm.Clear();
        FiducialsSeen = 0;
        if (spots.Length < FewestFiducials)
            return null;
        if (rays.Length < spots.Length)
            rays = new Vec2[2 * spots.Length];
        var seen = rays.AsSpan(0, spots.Length);
        for (var index = 0; index < seen.Length; index++)
            seen[index] = calibration.RayOf(spots[index].AtPx);

        var found = lastPose is { } pose ? Fit(pose, seen) : null;
        found ??= Search(seen);
        if (found is not { } fix)
            return null;

        // The fiducials' own spots are struck out, and the rest are given.
        lastPose = fix.Pose;
        foreach (var spot in spotOf)
        {
            if (spot >= 0)
                seen[spot] = new Vec2(double.NaN, 0);
        }

        var projection = new PlateProjection(fix.Pose);
        foreach (var ray in seen)
        {
            if (double.IsFinite(ray.X + ray.Y))
                plateMm.Add(projection.PlateMmOf(ray));
        }

        return fix;
    }

    private PlateFix? Search(ReadOnlySpan<Vec2> seen)
    {
        if (FiducialSearch.Find(calibration.Rest, seen, fiducialsMm, gateMm) is not { } rough)
            return null;

        // Tilt can hide some fiducials from the rough pose, so they are paired again from a better one.
        return PoseFit.Refine(rough, Pair(rough, seen)) is { } better ? Fit(better, seen) : null;
    }

    /// <summary>Gives each fiducial the nearest spot within the gate.</summary>
    private Span<Sightline> Pair(PlatePose pose, ReadOnlySpan<Vec2> seen)
    {
        var projection = new PlateProjection(pose);
        Array.Fill(spotOf, -1);
        Array.Fill(missSquaredMm, gateMm * gateMm);
        for (var spot = 0; spot < seen.Length; spot++)
        {
            var at = projection.PlateMmOf(seen[spot]);
            if (at.LengthSquared < innerSquaredMm || at.LengthSquared > outerSquaredMm)
                continue;
            for (var k = 0; k < fiducialsMm.Length; k++)
            {
                var miss = (at - fiducialsMm[k]).LengthSquared;
                if (miss < missSquaredMm[k])
                {
                    spotOf[k] = spot;
                    missSquaredMm[k] = miss;
                }
            }
        }

        var count = 0;
        for (var k = 0; k < fiducialsMm.Length; k++)
        {
            if (spotOf[k] >= 0)
                lines[count++] = new Sightline(fiducialsMm[k], seen[spotOf[k]], k);
        }

        FiducialsSeen = Math.Max(FiducialsSeen, count);
        return lines.AsSpan(0, count);
    }

    private PlateFix? Fit(PlatePose start, ReadOnlySpan<Vec2> seen)
    {
        var paired = Pair(start, seen);
        if (paired.Length < FewestFiducials)
            return null;

        var (agreedPose, count) = Agreeing(start, paired);
        if (agreedPose is not { } free)
            return null;

        var used = paired[..count];
        if (PoseFit.Refine(free, used) is not { } pose)
            return null;

        var rmsUm = 1000 * Math.Sqrt(NoteMisses(pose, used) / count);
        var (dilution, leftOutMm) = PoseFit.Judge(pose, used, extremesMm);
        var isTrusted = rmsUm <= MostRmsUm && dilution <= MostDilution && leftOutMm <= MostMissMm;
        return isTrusted ? new PlateFix(pose, count, rmsUm, dilution) : null;
    }

    /// <summary>
    /// Moves the lines that agree to the front, and counts them. The worst is dropped and the rest fitted again until a core
    /// of two thirds is left, which wrong ones no longer pull; every line near that fit then comes back.
    /// </summary>
    private (PlatePose? Pose, int Count) Agreeing(PlatePose pose, Span<Sightline> paired)
    {
        var misses = missSquaredMm.AsSpan(0, paired.Length);
        var core = Math.Max(FewestFiducials, 2 * paired.Length / 3);
        for (var count = paired.Length; count >= core; count -= 1 + (count - core) / DropOneIn)
        {
            if (PoseFit.Refine(pose, paired[..count]) is not { } fitted)
                return (null, 0);
            pose = fitted;
            var projection = new PlateProjection(pose);
            for (var k = 0; k < paired.Length; k++)
                misses[k] = paired[k].MissSquaredMm(projection);
            misses.Sort(paired);
        }

        var limitMm = Math.Min(Math.Max(OutlierMedians * Math.Sqrt(misses[misses.Length / 2]), neverOutlierMm), MostMissMm);
        var agreeing = core;
        while (agreeing < misses.Length && misses[agreeing] <= limitMm * limitMm)
            agreeing++;
        return (pose, agreeing);
    }

    /// <summary>Returns the sum of their squares.</summary>
    private double NoteMisses(PlatePose pose, ReadOnlySpan<Sightline> used)
    {
        var projection = new PlateProjection(pose);
        var sum = 0.0;
        Array.Clear(missesMm);
        foreach (var line in used)
        {
            var missMm = projection.PlateMmOf(line.Ray) - line.PlateMm;
            missesMm[line.Fiducial] = missMm;
            sum += missMm.LengthSquared;
        }

        return sum;
    }
}
