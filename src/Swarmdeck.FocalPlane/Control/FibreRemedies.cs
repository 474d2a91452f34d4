using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>The remedies that every fibre kind has.</summary>
public static class FibreRemedies
{
    public static RemedyHandler CalibrateCamera { get; } = RemedyHandler.Submit(
        new("calibrateCamera", "Calibrate the camera again", [BudgetWatch.CameraCode])
        {
            Caution = "The camera views the calibration grid, after any task that is ahead in the queue.",
        },
        _ => FibreTasks.CalibrateCamera.Body(new NoParameters()));
}
