using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Simulation;

/// <summary>
/// What a simulated camera has wrong. Every size is an assumption. Errors are in pixels, of which one is 80 µm on TAIPAN's plate,
/// and are standard deviations along one axis.
/// </summary>
public sealed record CameraRoughness
{
    /// <summary>A little more noise than the spot finder leaves on rendered frames, and nothing else.</summary>
    public static CameraRoughness Ideal { get; } = new() { NoisePx = 0.0035 };

    public static CameraRoughness Rough { get; } =
        new() { NoisePx = 0.015, SeeingPx = 0.01, WarpPx = 0.07, DroppedShare = 0.002, Ghosts = 4, FrameS = 0.3, HotClumps = 6 };

    /// <summary>Each spot's own.</summary>
    public double NoisePx { get; init; }

    /// <summary>The air: smooth across the plate, and partly new in each frame.</summary>
    public double SeeingPx { get; init; }

    /// <summary>Distortion that no lens model has.</summary>
    public double WarpPx { get; init; }

    /// <summary>The usual length of its waves, as a share of the sensor's short side.</summary>
    public double WarpLengthShare { get; init; } = 0.95;

    /// <summary>Of the spots, how many are missing from a frame.</summary>
    public double DroppedShare { get; init; }

    /// <summary>Reflections that are there whenever any light is.</summary>
    public int Ghosts { get; init; }

    /// <summary>Exposure and readout.</summary>
    public double FrameS { get; init; }

    /// <summary>Hot pixels in clumps that look like spots, in whole frames only.</summary>
    public int HotClumps { get; init; }

    public static CameraRoughness Of(DriverSpec driver) => driver.Profile == DriverSpec.Rough ? Rough : Ideal;
}
