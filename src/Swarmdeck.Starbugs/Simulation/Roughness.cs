using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>
/// What a simulated instrument has wrong. The paper names these faults but gives no statistics, so every size is an assumption.
/// Errors are standard deviations along one axis.
/// </summary>
internal sealed record Roughness
{
    /// <summary>Bugs that are built as drawn, and differ only in how they walk.</summary>
    public static Roughness Ideal { get; } = new() { Camera = CameraRoughness.Ideal, FastGait = 0.11, PreciseGait = 0.2, GaitDeg = 8 };

    public static Roughness Rough { get; } = new()
    {
        Camera = CameraRoughness.Rough,
        FastGait = 0.18,
        PreciseGait = 0.2,
        GaitDeg = 10,
        TripletUm = 20,
        ScienceUm = 10,
        LabUm = 0.4,
        Drag = 0.2,
        StickSteps = 2,
    };

    public required CameraRoughness Camera { get; init; }

    /// <summary>How far the size of a step is off in each direction, in its logarithm.</summary>
    public double FastGait { get; init; }

    /// <inheritdoc cref="FastGait"/>
    public double PreciseGait { get; init; }

    /// <summary>
    /// How far the direction of a fast step is off. A precise one's is off by more, as the paper shows for low frequencies.
    /// </summary>
    public double GaitDeg { get; init; }

    /// <summary>Each metrology fibre, from its drawing.</summary>
    public double TripletUm { get; init; }

    /// <summary>The science fibre, from the middle of the body.</summary>
    public double ScienceUm { get; init; }

    /// <summary>The error of the as-built table.</summary>
    public double LabUm { get; init; }

    /// <summary>The umbilical's pull towards home at the edge of the patrol, as a share of each step.</summary>
    public double Drag { get; init; }

    /// <summary>
    /// The most steps of a move that do nothing, for a usual bug. Each has its own figure, from half to one and a half times.
    /// </summary>
    public double StickSteps { get; init; }

    public static Roughness Of(DriverSpec driver) => driver.Profile == DriverSpec.Rough ? Rough : Ideal;
}
