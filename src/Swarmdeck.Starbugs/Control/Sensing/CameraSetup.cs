using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>Gives the plate's watch a calibrated camera.</summary>
internal sealed class CameraSetup(StarbugInstrument instrument, CommandGate gate, PlateWatch watch, CalibrationLog log, Vigil vigil)
{
    private const string Type = "camera";

    public CameraCalibration? Calibration { get; private set; }

    /// <summary>Uses the stored calibration, or makes the first.</summary>
    public async Task EnsureAsync(CancellationToken cancellation)
    {
        if (Calibration is not null)
            return;
        try
        {
            Use(log.Latest<CameraCalibration>(Type) ?? await CalibrateAsync(cancellation));
        }
        catch (InputException error)
        {
            throw new InstallationFaultException(Alarms.BadCalibration(error.Message));
        }
    }

    /// <summary>Fits the driver's grid views afresh, stores the result and uses it.</summary>
    public async Task<CameraCalibration> CalibrateAsync(CancellationToken cancellation)
    {
        var views = await gate.GridViewsAsync(cancellation);
        var made = await vigil.DuringAsync(_ => Task.FromResult(instrument.Settings.CameraModel == CameraModel.Lens
            ? CameraCalibrator.Fit(instrument.Camera, views)
            : CameraCalibrator.FitPolynomial(instrument.Camera, views)), cancellation);
        Use(made);
        log.Add(Type, made);
        return made;
    }

    private void Use(CameraCalibration calibration) => (watch.Solver, Calibration) = (new PlateSolver(calibration, instrument.FiducialsMm), calibration);
}
