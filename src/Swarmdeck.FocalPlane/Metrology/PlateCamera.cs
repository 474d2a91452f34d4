using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>A calibrated camera at work: it places each frame's spots on the plate, and measures how well it does that.</summary>
/// <remarks>
/// A frame is refused if its fiducials fit much worse than they usually do. When several in a row are, it is the camera that has changed,
/// so all is measured afresh and the error budget says what it now allows.
/// </remarks>
public sealed class PlateCamera(CameraCalibration calibration, IReadOnlyList<Vec2> fiducialsMm)
{
    /// <summary>A fit this bad means that the calibration or the fiducials' places are simply wrong.</summary>
    private const double MostRmsPx = 0.5;

    /// <summary>Noise alone makes the RMS of even six fiducials this many times its usual size in under one frame in a million.</summary>
    private const double UnusualFactor = 3;

    /// <summary>About the best that a centroid gets. It keeps the limit above rounding for a camera that has no noise.</summary>
    private const double LeastRmsPx = 0.003;

    private const int MostRefusalsInRow = 3;

    private readonly PlateSolver solver = new(calibration, fiducialsMm);
    private readonly FiducialRecord fiducials = new(fiducialsMm.Count);
    private double dilution = 1;
    private int refusalsInRow;

    /// <summary>Whether enough frames have been seen for the error budget to mean something.</summary>
    public bool KnowsNoise => fiducials.Frames >= FiducialRecord.FramesToKnowNoise;

    /// <summary>Of one spot in one frame, along one axis.</summary>
    public double SpotNoiseUm => Math.Max(fiducials.NoiseUm, LeastRmsPx / 2 * calibration.Camera.PlateUmPerPx);

    /// <summary>Whether the last frame showed nearly all the fiducials. If it gave no fix even so, the light is not to blame.</summary>
    public bool SawFiducials => solver.FiducialsSeen >= Math.Max(PlateSolver.FewestFiducials, 3 * fiducialsMm.Count / 4);

    /// <inheritdoc cref="PlateSolver.Solve"/>
    public PlateFix? Locate(ReadOnlySpan<Spot> spots, List<Vec2> plateMm)
    {
        var mostRmsUm = MostRmsPx * calibration.Camera.PlateUmPerPx;
        var usualRmsUm = Math.Sqrt(2) * Quadrature.Sum(SpotNoiseUm, fiducials.BiasUm);
        solver.MostRmsUm = KnowsNoise ? Math.Min(mostRmsUm, UnusualFactor * usualRmsUm) : mostRmsUm;
        if (solver.Solve(spots, plateMm) is not { } fix)
        {
            refusalsInRow = SawFiducials ? refusalsInRow + 1 : 0;
            if (refusalsInRow == MostRefusalsInRow)
                fiducials.Forget();
            return null;
        }

        refusalsInRow = 0;
        dilution = fix.Dilution;
        fiducials.Add(solver.MissesMm, fix.FiducialsUsed);
        return fix;
    }

    /// <summary>Of one light, with the fiducials' noise for its own.</summary>
    /// <param name="placeMm">Null for a usual place.</param>
    public Uncertainty UncertaintyAt(Vec2? placeMm)
    {
        // What the fiducials miss by, beyond the model's known error, may be a lens that has changed. So it counts whole, and is not
        // diluted as an error of their survey would be.
        var usualUm = calibration.ModelErrorUmAt(null);
        var biasUm = Quadrature.Sum(dilution * usualUm, Quadrature.Less(fiducials.BiasUm, usualUm));
        return new Uncertainty(calibration.ModelErrorUmAt(placeMm), biasUm, dilution * SpotNoiseUm, SpotNoiseUm, fiducials.Persistence);
    }
}
