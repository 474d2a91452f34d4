using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>A model that was tried, and what it left of the dots that it was not fitted to, along one axis.</summary>
public readonly record struct ModelTrial(string Name, double HeldOutUm);

/// <summary>Calibrates a camera with the model that best predicts dots that it was not fitted to.</summary>
/// <remarks>Each family is tried from its simplest member on, for as long as that gains, and until one leaves only noise.</remarks>
public sealed class ModelChoice
{
    /// <summary>The plate may lie 12% of its radius off the camera's axis. Dots further out would only pull the fit.</summary>
    private const double MarginShare = 0.15;

    /// <summary>A richer model must take this share off the residual: about twice the scatter of that comparison with 4,000 dots.</summary>
    private const double LeastGain = 0.005;

    /// <summary>A model whose own error is under this share of the dots' noise cannot be bettered by what they show.</summary>
    private const double PlainShare = 0.25;

    private static readonly int[] Degrees = [5, 7];

    /// <summary>Across the plate. Finer cells would hold too few dots to be called smooth.</summary>
    private static readonly int[] MapCells = [6, 10, 14];

    private readonly List<ModelTrial> trials = [];
    private readonly double reachMm;
    private CameraCalibration? best;
    private InputException? firstRefusal;

    private ModelChoice(double reachMm) => this.reachMm = reachMm;

    private bool LeavesOnlyNoise => best?.Accuracy is { Patches: [] } accuracy && accuracy.ModelErrorUm < PlainShare * accuracy.DotNoiseUm;

    /// <param name="reachMm">How far from the plate's centre anything must be measured.</param>
    /// <exception cref="InputException">No model fits the views.</exception>
    public static CameraCalibration Calibrate(
        MetrologyCameraSpec camera, IReadOnlyList<GridView> views, MetrologyCameraModel model, double reachMm)
    {
        GridViewCheck.Check(camera, views, LensFamily.Parameters);
        var reachPx = 1000 * reachMm / camera.PlateUmPerPx;
        var choice = new ModelChoice(reachMm);
        choice.TryModels(camera, [.. views.Select(view => Near(view, camera.CentrePx, (1 + MarginShare) * reachPx))], model, reachPx);
        return (choice.best ?? throw choice.firstRefusal!) with { AskedFor = model, Trials = choice.trials };
    }

    private static GridView Near(GridView view, Vec2 centrePx, double radiusPx)
    {
        var near = view.Dots.Where(dot => dot.SeenPx.DistanceTo(centrePx) <= radiusPx).ToList();
        return near.Count >= Math.Max(4 * GridViewCheck.FewestDotsInView, view.Dots.Count / 4) ? new GridView(near) : view;
    }

    private static bool Beats(ModelAccuracy? one, ModelAccuracy? other) =>
        one is not null && !(one.HeldOutUm >= (1 - LeastGain) * other?.HeldOutUm);

    private void TryModels(MetrologyCameraSpec camera, IReadOnlyList<GridView> views, MetrologyCameraModel model, double reachPx)
    {
        var lens = model == MetrologyCameraModel.Polynomial ? null : Attempt(() => CameraCalibrator.FitLens(camera, views));
        if (lens is not null && model != MetrologyCameraModel.LensMap)
            Judge(lens);
        if (model is MetrologyCameraModel.Auto or MetrologyCameraModel.Polynomial)
            TryWhileGaining(Degrees, degree => CameraCalibrator.FitPolynomial(camera, views, degree));
        if (lens is null || model is not (MetrologyCameraModel.Auto or MetrologyCameraModel.LensMap))
            return;

        // A small plate's views are kept whole. Cells cut to its own size would then give the map thousands of knots.
        var furthestPx = views.SelectMany(view => view.Dots).Max(dot => dot.SeenPx.DistanceTo(camera.CentrePx));
        var acrossPx = 2 * Math.Max(reachPx, furthestPx / (1 + MarginShare));
        TryWhileGaining(MapCells, cells => CameraCalibrator.FitMap(lens, views, acrossPx / cells));
    }

    private void TryWhileGaining(int[] sizes, Func<int, CameraFit> fitOf)
    {
        ModelAccuracy? before = null;
        foreach (var size in sizes.TakeWhile(_ => !LeavesOnlyNoise))
        {
            var accuracy = Attempt(() => fitOf(size)) is { } fit ? Judge(fit) : null;
            if (!Beats(accuracy, before))
                return;
            before = accuracy;
        }
    }

    /// <summary>A model that the views are too few for, or that does not fit, is simply no candidate.</summary>
    private CameraFit? Attempt(Func<CameraFit> fit)
    {
        try
        {
            return fit();
        }
        catch (InputException refusal)
        {
            firstRefusal ??= refusal;
            return null;
        }
    }

    private ModelAccuracy Judge(CameraFit fit)
    {
        var accuracy = CrossValidation.Of(fit, reachMm);
        if (!double.IsFinite(accuracy.HeldOutUm))
            throw new InputException("The grid views have too few dots for any to be held out of the fit.");

        trials.Add(new ModelTrial(fit.Family.Name, Math.Round(accuracy.HeldOutUm, 3)));
        if (Beats(accuracy, best?.Accuracy))
            best = fit.Calibration with { Accuracy = accuracy, Chosen = fit.Family.Name };
        return accuracy;
    }
}
