using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.FocalPlane.Metrology.Calibrating;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Gives a control loop a calibrated camera.</summary>
public sealed class CameraSetup(ControlRoom room, DriverGate gate, LoopWaiter waiter, CalibrationLog calibrations)
{
    private const string CalibrationType = "camera";

    [AlarmCode(
        "The camera cannot be calibrated, its frames have another size than its settings, or the fiducials miss by half a pixel.",
        Until = "the installation starts up again")]
    private const string AlarmCode = "cameraCalibration";

    // Made for the first whole frame, as it holds buffers of that size.
    private SpotFinder? finder;

    /// <summary>The camera sees the fiducials, and cannot make them fit.</summary>
    public static Alarm FiducialsMisfit { get; } = new(Severity.Critical, AlarmCode,
        "The camera sees the fiducials, but its calibration does not put them where they should be. "
            + "The robots are halted; work goes on by itself when it does.",
        "Check fiducialsMm in the settings, and whether the camera's lens has been moved or refocused since it was calibrated.");

    public required MetrologyCameraSpec Spec { get; init; }

    public required MetrologyCameraModel Model { get; init; }

    public required IReadOnlyList<Vec2> FiducialsMm { get; init; }

    public required double PlateRadiusMm { get; init; }

    public required BudgetWatch Budget { get; init; }

    /// <summary>False with a driver that has no camera.</summary>
    public bool Exists { get; init; } = true;

    public CameraCalibration? Calibration { get; private set; }

    /// <summary>Null until there is a calibration.</summary>
    public PlateCamera? Plate { get; private set; }

    /// <summary>For the health page.</summary>
    public string Status => (Calibration, Budget.Present) switch
    {
        (null, _) => "Not calibrated",
        (_, null) => "Calibrated; its noise is not measured yet",
        (_, { BrokenBy: null } budget) => $"Measures a fibre to {budget.TotalUm:0.0} µm",
        (_, var budget) => BudgetWatch.Explain(budget),
    };

    public bool IsHealthy => Calibration is not null && Budget.Present is { BrokenBy: null };

    /// <summary>Uses the stored calibration if it is of this camera and model, or makes one.</summary>
    public async Task EnsureAsync(CancellationToken cancellation)
    {
        if (Calibration is not null)
            return;

        try
        {
            var stored = calibrations.Latest<CameraCalibration>(CalibrationType);
            if (stored?.Camera == Spec && stored.AskedFor == Model)
                Use(stored);
            else if (stored?.Camera == Spec && stored.AskedFor is null)
                await RenewAsync(stored, cancellation);
            else
                await CalibrateAsync(cancellation);
        }
        catch (InputException error)
        {
            throw new InstallationFaultException(new Alarm(Severity.Critical, AlarmCode,
                $"The camera cannot be calibrated: {error.Message}",
                "Check the adapter's grid views and the installation's camera settings."));
        }
    }

    /// <summary>For a start-up in the dark, which cannot show that anything wrong with the camera has been mended.</summary>
    /// <param name="blindnesses">The kind's own alarms for a camera that cannot see.</param>
    /// <exception cref="InstallationFaultException">One of them, or a failed calibration, was present before.</exception>
    public void RepeatFault(params Alarm[] blindnesses)
    {
        Budget.KeepAlarms();
        if (blindnesses.Append(FiducialsMisfit).FirstOrDefault(alarm => room.Conditions.IsPresent(alarm.Code)) is { } fault)
            throw new InstallationFaultException(fault);
    }

    /// <summary>Has a frame taken in the dark, if the driver offers that, to take the sensor's fixed pattern out of later ones.</summary>
    public async Task TakeDarkFrameAsync(CancellationToken cancellation)
    {
        if (gate.Offers<ReadDarkFrame>() && await gate.SendAsync(new ReadDarkFrame(), cancellation) is { Image: { } dark })
            FinderFor(dark).UseDarkFrame(dark.Pixels);
    }

    /// <summary>Replaces the contents of <paramref name="plateMm"/> with a frame's lights, less the fiducials.</summary>
    /// <returns>Null if the frame was lost, there is no calibration, or the fiducials give no fix.</returns>
    public PlateFix? Locate(CameraFrame frame, List<Vec2> plateMm)
    {
        if (Plate is null || frame.IsLost)
            return null;
        return Plate.Locate(frame.Image is { } image ? FinderFor(image).Find(image.Pixels) : frame.Spots!.Value.Span, plateMm);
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
        var errorUm = made.ModelErrorUmAt(null);
        var fit = new MetrologyCameraFit(made.Model, made.RmsUm) { ModelErrorUm = errorUm };
        return new(fit, $"The {made.Chosen} leaves {made.RmsUm:0.00} µm RMS, and its own error is {errorUm:0.00} µm");
    }

    private SpotFinder FinderFor(CameraImage image)
    {
        if (image.Width == Spec.WidthPx && image.Height == Spec.HeightPx)
            return finder ??= new SpotFinder(image.Width, image.Height);

        throw new InstallationFaultException(new Alarm(Severity.Critical, AlarmCode,
            $"The camera's frames have {image.Width} x {image.Height} pixels, and its calibration is for {Spec.WidthPx} x {Spec.HeightPx}.",
            "Set camera.widthPx and camera.heightPx, or have the adapter send whole, unbinned frames."));
    }

    /// <summary>A calibration that was never cross-validated is made again, and still serves if the driver has no views to give.</summary>
    private async Task RenewAsync(CameraCalibration stored, CancellationToken cancellation)
    {
        try
        {
            await CalibrateAsync(cancellation);
        }
        catch (InputException)
        {
            Use(stored);
        }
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
        ModelChoice.Calibrate(Spec, views, Model, reachMm: Math.Max(PlateRadiusMm, FiducialsMm.Max(fiducial => fiducial.Length)));

    private void Use(CameraCalibration calibration)
    {
        Plate = new PlateCamera(calibration, FiducialsMm);
        Calibration = calibration;
    }
}
