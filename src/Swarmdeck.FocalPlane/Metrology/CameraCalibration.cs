using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology.Calibrating;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>What was learned about a camera. Plain data, stored as JSON; it has a lens, perhaps with a map, or a polynomial.</summary>
/// <param name="Mirrored">The camera sees the plate's mirror image.</param>
/// <param name="RmsUm">The root mean square distance on the grid between each dot and where the model puts it.</param>
/// <param name="Residuals">The mean error in each part of the field, for an arrow plot.</param>
public sealed record CameraCalibration(
    MetrologyCameraSpec Camera, bool Mirrored, double RmsUm, IReadOnlyList<CalibrationResidual> Residuals,
    LensOptics? Lens = null, PolynomialOptics? Polynomial = null)
{
    public string Model => this switch
    {
        { Lens: null } => "polynomial",
        { Map: null } => "lens",
        _ => "lensMap",
    };

    public ResidualMap? Map { get; init; }

    /// <summary>The setting that it was made under. Like <see cref="Accuracy"/>, it is absent from a calibration of release 0.1.</summary>
    public MetrologyCameraModel? AskedFor { get; init; }

    public ModelAccuracy? Accuracy { get; init; }

    public IReadOnlyList<ModelTrial> Trials { get; init; } = [];

    /// <summary>The name of the trial that won.</summary>
    public string? Chosen { get; init; }

    /// <summary>Dots so far from the fit that they were taken for mistakes. They count in neither the RMS nor the residuals.</summary>
    public int DotsLeftOut { get; init; }

    /// <summary>The plate's pose with no misalignment.</summary>
    internal PlatePose Rest => new(0, 0, Camera.RollDeg, 0, 0, Camera.DistanceMm);

    /// <summary>The point that a pixel sees on a plate in the given pose, or with no misalignment.</summary>
    public Vec2 PlateMmOf(Vec2 px, PlatePose? pose = null) => new PlateProjection(pose ?? Rest).PlateMmOf(RayOf(px));

    /// <summary>Along one axis. Without cross-validation, nothing says that any of the residual was the dots' noise.</summary>
    internal double ModelErrorUmAt(Vec2? placeMm)
    {
        if (Accuracy is null)
            return RmsUm / Math.Sqrt(2);
        return placeMm is { } place ? Accuracy.ErrorUmAt(place) : Accuracy.ModelErrorUm;
    }

    internal Vec2 RayOf(Vec2 px)
    {
        var ray = Lens?.RayOf(px) ?? Polynomial!.RayOf(px);
        if (Map is not null)
            ray += Map.At(px);
        return Mirrored ? new Vec2(-ray.X, ray.Y) : ray;
    }

    /// <summary>Refuses a calibration that was damaged in storage.</summary>
    internal CameraCalibration Checked()
    {
        var whole = Lens is null
            ? Polynomial is { Degree: > 0, ScalePx: > 0, Terms: { } terms } && terms.Length == PolynomialOptics.TermCount(Polynomial.Degree)
            : Lens.FocalLengthPx > 0 && Polynomial is null && Map is null or { IsWhole: true };
        if (!whole || Camera is not { DistanceMm: > 0 })
            throw new InputException("A camera calibration must hold its camera and one whole model, lens or polynomial.");
        return this;
    }
}

/// <summary>Measured minus true position, at a place on the plate.</summary>
public readonly record struct CalibrationResidual(Vec2 AtMm, Vec2 ErrorUm);
