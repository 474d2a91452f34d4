namespace Swarmdeck.Contracts;

/// <summary>
/// How well a fibre's place can be known, term by term. Each is a standard deviation along one axis, and they add in quadrature.
/// It is also the values of a <c>budget</c> calibration.
/// </summary>
public sealed record ErrorBudget
{
    /// <summary>What the camera's model misses: its cross-validated residual, less the noise of the calibration's own dots.</summary>
    public double CameraModelUm { get; init; }

    /// <summary>From fitting the plate to its fiducials: their noise, and how far they stay from where the model puts them.</summary>
    public double PlateSolutionUm { get; init; }

    /// <summary>From how far the robots' metrology fibres are seen to lie from their as-built table.</summary>
    public double ShapeUm { get; init; }

    /// <summary>What is left of the camera's noise, the air included, after averaging <see cref="Frames"/> frames.</summary>
    public double NoiseUm { get; init; }

    /// <summary>The most frames that are averaged for one fibre.</summary>
    public int Frames { get; init; }

    /// <summary>The camera's noise in one frame, as measured.</summary>
    public double FrameNoiseUm { get; init; }

    /// <summary>All four terms together.</summary>
    public double TotalUm { get; init; }

    /// <summary>How near its target a fibre must truly be.</summary>
    public double ToleranceUm { get; init; }

    /// <summary>A fibre that is measured this near has under 1 chance in 1,000 of being outside the tolerance.</summary>
    public double WindowUm { get; init; }

    /// <summary>The largest term, if the budget leaves no window that a robot could be placed in; absent if it is met.</summary>
    public BudgetTerm? BrokenBy { get; init; }

    /// <summary>
    /// No table says where the science fibres are, so they are taken to be where the drawing has them. That error is in no term.
    /// </summary>
    public bool OffsetsAssumed { get; init; }
}

/// <summary>One term of an <see cref="ErrorBudget"/>.</summary>
public enum BudgetTerm
{
    CameraModel,
    PlateSolution,
    Shape,
    Noise,
}
