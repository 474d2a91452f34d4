using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.FocalPlane.Metrology.Budget;

/// <summary>Keeps an installation's error budget on record, and a person told for as long as it cannot be met.</summary>
public sealed class BudgetWatch(ControlRoom room, CalibrationLog calibrations, Tolerance tolerance)
{
    private const string CalibrationType = "budget";

    [AlarmCode(
        "The camera's model, its noise or the plate's solution leaves no window in which a fibre is surely on target.",
        Until = "the error budget is met")]
    internal const string CameraCode = "cameraCalibrationBudget";

    [AlarmCode(
        "The error budget is broken, and its largest term is where the science fibres lie beside the lights.",
        Until = "the error budget is met")]
    private const string ShapeCode = "shapeCalibrationBudget";

    /// <summary>A broken budget is mended only with this much to spare, so that one on the edge does not page at every frame.</summary>
    private const double MendedFactor = 1.1;

    /// <summary>A new version is stored when a term has changed by this share of the total: more than its estimate wanders.</summary>
    private const double ChangeShare = 0.4;

    public Tolerance Tolerance => tolerance;

    /// <summary>Null until the camera's noise is known.</summary>
    public ErrorBudget? Present { get; private set; }

    /// <summary>One sentence on the term that breaks a budget.</summary>
    public static string Explain(ErrorBudget budget) => budget.BrokenBy switch
    {
        BudgetTerm.CameraModel => $"The camera's calibration has a model error of {budget.CameraModelUm:0.0} µm.",
        BudgetTerm.PlateSolution => $"The plate's solution from its fiducials is uncertain by {budget.PlateSolutionUm:0.0} µm.",
        BudgetTerm.Shape => $"The metrology fibres disagree with their as-built table, which leaves {budget.ShapeUm:0.0} µm of doubt.",
        BudgetTerm.Noise =>
            $"The camera's noise is {budget.FrameNoiseUm:0.0} µm, and {budget.NoiseUm:0.0} µm after {budget.Frames} frames.",
        _ => "The error budget is met.",
    };

    /// <param name="usual">The uncertainty of a usual fibre.</param>
    public void Review(Uncertainty usual, bool offsetsAssumed = false)
    {
        var brokenBefore = Present?.BrokenBy;
        var budget = tolerance.Budget(usual) with { OffsetsAssumed = offsetsAssumed };
        if (budget.BrokenBy is null && !tolerance.IsMetBy(MendedFactor * budget.TotalUm))
            budget = budget with { BrokenBy = brokenBefore };

        var isNews = Present is null || budget.BrokenBy is null != brokenBefore is null;
        Present = budget;
        if (isNews)
            Store();

        var alarm = budget.BrokenBy is null ? null : AlarmOf(budget);
        if (alarm is not null)
            room.Conditions.Present(alarm);
        foreach (var code in (ReadOnlySpan<string>)[CameraCode, ShapeCode])
        {
            if (code != alarm?.Code)
                room.Conditions.Gone(code);
        }
    }

    /// <summary>Stores the present budget, unless the last version says much the same.</summary>
    public void Store()
    {
        if (Present is not { } budget)
            return;

        var isKnown = calibrations.Latest<ErrorBudget>(CalibrationType) is { } stored
            && (stored.BrokenBy, stored.OffsetsAssumed, stored.ToleranceUm) == (budget.BrokenBy, budget.OffsetsAssumed, budget.ToleranceUm)
            && TermsOf(budget).Zip(TermsOf(stored), (now, was) => Math.Abs(now - was)).Max() <= ChangeShare * stored.TotalUm;
        if (!isKnown)
            calibrations.Add(CalibrationType, budget);
    }

    /// <summary>Nothing can be measured for now, so an alarm from before a restart still stands.</summary>
    public void KeepAlarms() => room.Conditions.Review(cause => cause.Code is CameraCode or ShapeCode ? true : null);

    private static double[] TermsOf(ErrorBudget budget) => [budget.CameraModelUm, budget.PlateSolutionUm, budget.ShapeUm, budget.NoiseUm];

    private static Alarm AlarmOf(ErrorBudget budget) => new(
        Severity.Critical,
        budget.BrokenBy == BudgetTerm.Shape ? ShapeCode : CameraCode,
        $"Few fibres, or none, can be shown to be within {budget.ToleranceUm:0.#} µm of their targets. {Explain(budget)}",
        budget.BrokenBy switch
        {
            BudgetTerm.CameraModel => "Look at the residuals on the Calibrations tab. Clean or refocus the optics, then calibrate again.",
            BudgetTerm.PlateSolution => "Calibrate the camera again. If that does not help, check the fiducials' places in the settings.",
            BudgetTerm.Shape => "Check that the layout's m1 to m3 columns are for these robots, and in millimetres.",
            _ => "Check the back-illumination's brightness, the camera's focus, and the air between the camera and the plate.",
        });
}
