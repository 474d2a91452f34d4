using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Gives a control loop a calibrated camera.</summary>
/// <param name="gridViews">Asks the driver for its views of the calibration grid.</param>
/// <param name="use">Told of each calibration that comes into use.</param>
public sealed class CameraSetup(
    MetrologyCameraSpec camera, MetrologyCameraModel model, Func<CancellationToken, Task<IReadOnlyList<GridView>>> gridViews,
    Action<CameraCalibration> use, CalibrationLog log, LoopWaiter waiter)
{
    private const string Type = "camera";

    public CameraCalibration? Calibration { get; private set; }

    /// <summary>Uses the stored calibration if it is of this camera and model, or makes one.</summary>
    public async Task EnsureAsync(CancellationToken cancellation)
    {
        if (Calibration is not null)
            return;
        try
        {
            var stored = log.Latest<CameraCalibration>(Type);
            var wantsLens = model == MetrologyCameraModel.Lens;
            Use(stored?.Camera == camera && (stored.Lens is not null) == wantsLens ? stored : await CalibrateAsync(cancellation));
        }
        catch (InputException error)
        {
            throw new InstallationFaultException(new Alarm(Severity.Critical, "cameraCalibration",
                $"The camera cannot be calibrated: {error.Message}",
                "Check the adapter's grid views and the installation's camera settings."));
        }
    }

    /// <summary>Does a calibrateCamera task.</summary>
    public async Task WorkAsync(OpenTask task, CancellationToken cancellation)
    {
        var made = await CalibrateAsync(cancellation);
        task.Succeed(new { made.Model, made.RmsUm }, $"The {made.Model} model leaves {made.RmsUm:0.00} µm RMS");
    }

    /// <summary>Fits the driver's grid views afresh, stores the result and uses it.</summary>
    private async Task<CameraCalibration> CalibrateAsync(CancellationToken cancellation)
    {
        var views = await gridViews(cancellation);
        CameraCalibration Fit() =>
            model == MetrologyCameraModel.Lens ? CameraCalibrator.Fit(camera, views) : CameraCalibrator.FitPolynomial(camera, views);
        var made = await waiter.DuringAsync(_ => Task.FromResult(Fit()), cancellation);
        Use(made);
        log.Add(Type, made);
        return made;
    }

    private void Use(CameraCalibration calibration)
    {
        use(calibration);
        Calibration = calibration;
    }
}
