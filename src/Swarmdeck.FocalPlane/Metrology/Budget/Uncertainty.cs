using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology.Budget;

/// <summary>What is in doubt about one fibre's measured place. Each term is a standard deviation along one axis.</summary>
/// <param name="CameraModelUm">What the calibration's model misses there.</param>
/// <param name="PlateBiasUm">What is wrong with the plate's solution in every frame alike.</param>
/// <param name="PlateNoiseUm">What the fiducials' noise does to the plate's solution in one frame.</param>
/// <param name="FrameNoiseUm">The fibre's own scatter from frame to frame.</param>
/// <param name="Persistence">
/// How many frames it takes to get one independent look, as air that is slow to change makes it more than 1.
/// </param>
public readonly record struct Uncertainty(
    double CameraModelUm, double PlateBiasUm, double PlateNoiseUm, double FrameNoiseUm, double Persistence)
{
    /// <summary>By then the noise is under a fifth of one frame's, and a longer mean would be slow to show a fibre that creeps.</summary>
    public const int MostFrames = 32;

    /// <summary>From where the metrology fibres are, against the science fibre.</summary>
    public double ShapeUm { get; init; }

    /// <summary>What no averaging takes away.</summary>
    public double LastingUm => Quadrature.Sum(CameraModelUm, PlateBiasUm, ShapeUm);

    /// <summary>The share of one frame's noise that is left in a mean.</summary>
    public double ShareLeft(int frames) => Math.Sqrt(Math.Min(1, Persistence / frames));

    public double NoiseUm(int frames) => Quadrature.Sum(FrameNoiseUm, PlateNoiseUm) * ShareLeft(frames);

    public double TotalUm(int frames) => Quadrature.Sum(LastingUm, NoiseUm(frames));
}

/// <summary>When a fibre may be called on target.</summary>
/// <param name="RadiusUm">How near its target it must truly be.</param>
/// <param name="SetAsideUm">The least of that which is kept for the camera's error, however small that is measured to be.</param>
public readonly record struct Tolerance(double RadiusUm, double SetAsideUm = 0)
{
    /// <summary>A normal value is more than this many deviations high once in 1,000 times.</summary>
    private const double Deviations = 3.091;

    /// <summary>A robot cannot be relied on to land in a window under this share of the tolerance.</summary>
    private const double LeastWindowShare = 0.2;

    /// <summary>The window of a perfect camera.</summary>
    public double WidestUm => RadiusUm - SetAsideUm;

    /// <summary>How near a fibre must be measured; negative if no measurement with this uncertainty would do.</summary>
    /// <remarks>
    /// A fibre measured e from its target with a round normal error σ is truly at a distance that follows Rice's law. Its 99.9th
    /// percentile is just under √(e² + σ²) + 3.091 σ for every e, and equal to it for large ones. This solves that for e.
    /// </remarks>
    public double WindowUm(double uncertaintyUm)
    {
        var roomUm = RadiusUm - Deviations * uncertaintyUm;
        return roomUm >= uncertaintyUm ? Math.Min(WidestUm, Quadrature.Less(roomUm, uncertaintyUm)) : -1;
    }

    public bool Holds(double measuredErrorUm, double uncertaintyUm) => measuredErrorUm <= WindowUm(uncertaintyUm);

    /// <summary>Whether a fibre with this uncertainty has a window that it could be placed in.</summary>
    public bool IsMetBy(double uncertaintyUm) => WindowUm(uncertaintyUm) >= Math.Min(WidestUm, LeastWindowShare * RadiusUm);

    /// <param name="uncertainty">Of a usual fibre.</param>
    public ErrorBudget Budget(Uncertainty uncertainty)
    {
        const int Frames = Uncertainty.MostFrames;
        var plateUm = Quadrature.Sum(uncertainty.PlateBiasUm, uncertainty.PlateNoiseUm * uncertainty.ShareLeft(Frames));
        var noiseUm = uncertainty.FrameNoiseUm * uncertainty.ShareLeft(Frames);
        var totalUm = uncertainty.TotalUm(Frames);
        (BudgetTerm Term, double Um)[] terms =
        [
            (BudgetTerm.CameraModel, uncertainty.CameraModelUm),
            (BudgetTerm.PlateSolution, plateUm),
            (BudgetTerm.Shape, uncertainty.ShapeUm),
            (BudgetTerm.Noise, noiseUm),
        ];
        return new ErrorBudget
        {
            CameraModelUm = Math.Round(uncertainty.CameraModelUm, 2),
            PlateSolutionUm = Math.Round(plateUm, 2),
            ShapeUm = Math.Round(uncertainty.ShapeUm, 2),
            NoiseUm = Math.Round(noiseUm, 2),
            Frames = Frames,
            FrameNoiseUm = Math.Round(uncertainty.FrameNoiseUm, 2),
            TotalUm = Math.Round(totalUm, 2),
            ToleranceUm = RadiusUm,
            WindowUm = Math.Round(Math.Max(0, WindowUm(totalUm)), 2),
            BrokenBy = IsMetBy(totalUm) ? null : terms.MaxBy(term => term.Um).Term,
        };
    }
}
