using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Gives a control loop a calibrated camera.</summary>
public sealed class CameraSetup(ControlRoom room, DriverGate gate, LoopWaiter waiter, CalibrationLog calibrations)
{
    private const string CalibrationType = "camera";

    public required MetrologyCameraSpec Spec { get; init; }

    public required MetrologyCameraModel Model { get; init; }

    public required IReadOnlyList<Vec2> FiducialsMm { get; init; }

    /// <summary>False with a driver that has no camera.</summary>
    public bool Exists { get; init; } = true;

    public CameraCalibration? Calibration { get; private set; }

    /// <summary>Turns spots into places on the plate. Null until there is a calibration.</summary>
    public PlateSolver? Solver { get; private set; }

    /// <summary>For the health page.</summary>
    public string Status => Calibration is { } made ? $"Calibrated to {made.RmsUm:0.0} µm" : "Not calibrated";

    /// <summary>Uses the stored calibration if it is of this camera and model, or makes one.</summary>
    public async Task EnsureAsync(CancellationToken cancellation)
    {
        if (Calibration is not null)
            return;

        try
        {
            if (calibrations.Latest<CameraCalibration>(CalibrationType) is { } stored && Suits(stored))
                Use(stored);
            else
                await CalibrateAsync(cancellation);
        }
        catch (InputException error)
        {
            throw new InstallationFaultException(new Alarm(Severity.Critical, "cameraCalibration",
                $"The camera cannot be calibrated: {error.Message}",
                "Check the adapter's grid views and the installation's camera settings."));
        }
    }

    internal void AddTo(TaskHandlers handlers) => handlers.Add(FibreTasks.CalibrateCamera, new() { Accept = Accept, Work = WorkAsync });

    private TitledRequest<NoParameters> Accept(NoParameters request)
    {
        if (!Exists)
            throw new ConflictException($"The {room.Spec.Driver.Type} driver has no camera.");
        return new("Calibrate the camera", request);
    }

    private async Task<TaskOutcome<MetrologyCameraFit>> WorkAsync(OpenTask task, NoParameters request, CancellationToken cancellation)
    {
        // Nothing moves, but the grid is lit, which would spoil an exposure just the same.
        using var motion = await waiter.BeginMotionAsync(task, cancellation);
        task.Report(TaskState.Running, task.Info.Title);
        var made = await CalibrateAsync(cancellation);
        return new(new MetrologyCameraFit(made.Model, made.RmsUm), $"The {made.Model} model leaves {made.RmsUm:0.00} µm RMS");
    }

    private bool Suits(CameraCalibration stored)
    {
        var storedModel = stored.Lens is null ? MetrologyCameraModel.Polynomial : MetrologyCameraModel.Lens;
        return stored.Camera == Spec && storedModel == Model;
    }

    /// <summary>Fits the driver's grid views afresh, stores the result and uses it.</summary>
    private async Task<CameraCalibration> CalibrateAsync(CancellationToken cancellation)
    {
        var grid = await gate.SendAsync(new ReadGridViews(), cancellation);
        var made = await waiter.DuringAsync(token => room.Jobs.RunHereAsync(_ => Fit(grid.Views), token), cancellation);
        Use(made);
        calibrations.Add(CalibrationType, made);
        room.Log.CameraCalibrated(made.Model, made.RmsUm, made.DotsLeftOut);
        return made;
    }

    private CameraCalibration Fit(IReadOnlyList<GridView> views) =>
        Model == MetrologyCameraModel.Lens ? CameraCalibrator.Fit(Spec, views) : CameraCalibrator.FitPolynomial(Spec, views);

    private void Use(CameraCalibration calibration)
    {
        Solver = new PlateSolver(calibration, FiducialsMm);
        Calibration = calibration;
    }
}
