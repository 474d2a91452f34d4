using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>How far a camera's model can be trusted. Errors are standard deviations along one axis.</summary>
/// <param name="HeldOutUm">What it leaves of dots that it was not fitted to.</param>
/// <param name="DotNoiseUm">The part of that which is the dots' own noise.</param>
/// <param name="ModelErrorUm">The rest, which is the model's own error.</param>
/// <param name="Patches">Where it is clearly worse than elsewhere.</param>
public sealed record ModelAccuracy(double HeldOutUm, double DotNoiseUm, double ModelErrorUm, IReadOnlyList<PoorPatch> Patches)
{
    internal double ErrorUmAt(Vec2 placeMm)
    {
        var errorUm = ModelErrorUm;
        for (var k = 0; k < Patches.Count; k++)
        {
            if (Patches[k].CentreMm.DistanceTo(placeMm) <= Patches[k].RadiusMm)
                errorUm = Math.Max(errorUm, Patches[k].ModelErrorUm);
        }

        return errorUm;
    }
}

/// <summary>A part of the plate with a model error of its own.</summary>
public readonly record struct PoorPatch(Vec2 CentreMm, double RadiusMm, double ModelErrorUm);

/// <summary>Judges a fit by dots that it has not seen, and tells its own error from theirs.</summary>
internal static class CrossValidation
{
    /// <summary>Each fold is predicted from three quarters of the dots, which makes the verdict a little harsh and never kind.</summary>
    private const int Folds = 4;

    // As shares of the plate's radius. Dots this near on the grid, such as one fiducial's pinholes, share errors and so share a fold.
    // Dots seen this near share the model's error: 3.8 mm on TAIPAN, at which 94% of a ripple 31 mm long cancels.
    private const double SameFoldShare = 1.0 / 16;
    private const double NeighbourShare = 1.0 / 45;

    /// <summary>Fewer pairs of neighbours say too little about the noise, and the whole residual then counts as the model's.</summary>
    private const int FewestPairs = 30;

    // A patch is a square of this share of the radius. Chance alone makes one in 100,000 stand out by so many deviations.
    private const double PatchShare = 0.2;
    private const double PatchDeviations = 5;
    private const int FewestDotsInPatch = 8;

    /// <param name="reachMm">Only what falls this near the plate's centre is judged.</param>
    public static ModelAccuracy Of(CameraFit fit, double reachMm)
    {
        var all = Enumerable.Range(0, Folds).SelectMany(fold => Predict(fit, fold, SameFoldShare * reachMm)).ToList();
        var onPlate = all.FindAll(dot => dot.Error.AtMm.Length <= reachMm);
        if (onPlate.Count == 0)
            throw new InputException("No dot of the grid views falls on the plate.");

        var heldOutUm = PerAxisUm(onPlate);
        var noiseUm = Math.Min(heldOutUm, NoiseUm(onPlate, NeighbourShare * reachMm));

        // However the difference comes out, each parameter has taken up the noise of one coordinate.
        var leastUm = noiseUm * Math.Sqrt(fit.Estimate.Optics.Length / (2.0 * all.Count));
        var modelUm = Math.Max(leastUm, Quadrature.Less(heldOutUm, noiseUm));
        return new ModelAccuracy(heldOutUm, noiseUm, modelUm, [.. PoorPatches(onPlate, PatchShare * reachMm, heldOutUm, noiseUm)]);
    }

    private static double PerAxisUm(IEnumerable<HeldOut> dots) => Math.Sqrt(dots.Average(dot => dot.Error.ErrorUm.LengthSquared) / 2);

    private static IEnumerable<HeldOut> Predict(CameraFit fit, int fold, double cellMm)
    {
        var taught = fit.Views.Select((view, index) => new GridView([.. view.Dots.Where(dot => FoldOf(dot, index) != fold)])).ToList();
        var estimate = new BundleAdjustment(taught, fit.Family, fit.PosesAreKnown).Refit(fit.Estimate);
        var calibration = fit.Family.With(estimate.Optics);
        return fit.Views.SelectMany((view, index) => view.Dots
            .Where(dot => FoldOf(dot, index) == fold)
            .Select(dot => new HeldOut(index, CameraCalibrator.ErrorOf(calibration, estimate.Poses[index], dot))));

        // Each cell differs in fold from all eight about it.
        int FoldOf(GridDot dot, int view) =>
            (((int)Math.Round(dot.GridMm.X / cellMm) & 1) + 2 * ((int)Math.Round(dot.GridMm.Y / cellMm) & 1) + view) % Folds;
    }

    /// <summary>
    /// Two dots of different views that fall on nearly the same pixel share the model's error, so what differs between them is noise.
    /// It is taken one standard error low, so that doubt counts against the model.
    /// </summary>
    private static double NoiseUm(List<HeldOut> dots, double nearMm)
    {
        var grid = new PointGrid(dots.Select(dot => dot.Error.AtMm), nearMm);
        var near = new List<int>();
        var sum = 0.0;
        var pairs = 0;
        foreach (var dot in dots)
        {
            grid.FindWithin(dot.Error.AtMm, nearMm, near);
            var partner = near.FindIndex(other => dots[other].View != dot.View);
            if (partner < 0)
                continue;
            sum += (dot.Error.ErrorUm - dots[near[partner]].Error.ErrorUm).LengthSquared;
            pairs++;
        }

        // A difference holds the noise of two dots along two axes.
        return pairs < FewestPairs ? 0 : Math.Sqrt(sum / (4 * pairs) * (1 - 1 / Math.Sqrt(pairs)));
    }

    private static IEnumerable<PoorPatch> PoorPatches(List<HeldOut> dots, double sideMm, double usualUm, double noiseUm)
    {
        foreach (var cell in dots.GroupBy(dot => new Vec2(Math.Round(dot.Error.AtMm.X / sideMm), Math.Round(dot.Error.AtMm.Y / sideMm))))
        {
            // The root mean square of 2n normal values scatters by 1 / (2 √n) of itself.
            var count = cell.Count();
            var ownUm = PerAxisUm(cell);
            if (count >= FewestDotsInPatch && ownUm > usualUm * (1 + PatchDeviations / (2 * Math.Sqrt(count))))
                yield return new PoorPatch(cell.Key * sideMm, RadiusMm: sideMm, Quadrature.Less(ownUm, noiseUm));
        }
    }

    private readonly record struct HeldOut(int View, CalibrationResidual Error);
}
