using Swarmdeck.Arms.Model.Shapes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <summary>What all the robots of an instrument have in common. The defaults are SDSS-V's.</summary>
internal sealed record ArmGeometry
{
    public const double LongestMm = 1000;
    public const double WidestDeg = 720;

    /// <summary>From the base to the elbow.</summary>
    public double AlphaMm { get; init; } = 7.4;

    /// <summary>From the elbow to the tip.</summary>
    public double BetaMm { get; init; } = 14.7276;

    /// <summary>Elbow-to-tip segments stay twice this apart.</summary>
    public double BufferMm { get; init; } = 2;

    /// <summary>Where alpha 0 points, from +x towards +y.</summary>
    public double AlphaZeroDeg { get; init; } = -90;

    public Vec2 AlphaRangeDeg { get; init; } = new(0, 360);

    public Vec2 BetaRangeDeg { get; init; } = new(0, 360);

    /// <summary>Of alpha and of beta.</summary>
    public Vec2 SpeedDegPerS { get; init; } = new(12, 12);

    /// <summary>Of alpha and of beta, as a mean over <see cref="SpeedChanges.WindowS"/>.</summary>
    public Vec2? AccelerationDegPerS2 { get; init; }

    /// <summary>They take the place of the segments and their buffer.</summary>
    public ArmOutlines? Outlines { get; init; }

    /// <summary>Right by default.</summary>
    public ArmHandedness? Handedness { get; init; }

    /// <summary>The science fibre, from the elbow, with x along the beta arm. By default it is at the tip.</summary>
    public Vec2? FibreMm { get; init; }

    /// <summary>The fibre that the camera sees. By default it is the science fibre.</summary>
    public Vec2? MetrologyMm { get; init; }

    public static void CheckRange(Vec2 range, string key)
    {
        Require.InRange(range.X, -WidestDeg, WidestDeg, $"{key}[0]");
        Require.InRange(range.Y, range.X, WidestDeg, $"{key}[1]");
    }

    /// <summary>The most that each joint's speed is planned to change within a window: by default, its top speed.</summary>
    public Joints MostSpeedChange() => AccelerationDegPerS2 * SpeedChanges.WindowS ?? SpeedDegPerS;

    public void Validate(string key)
    {
        Require.InRange(AlphaMm, 0.1, LongestMm, $"{key}.alphaMm");
        Require.InRange(BetaMm, 0.1, LongestMm, $"{key}.betaMm");
        Require.InRange(BufferMm, 0.01, LongestMm, $"{key}.bufferMm");
        Require.InRange(AlphaZeroDeg, -360, 360, $"{key}.alphaZeroDeg");
        CheckRange(AlphaRangeDeg, $"{key}.alphaRangeDeg");
        CheckRange(BetaRangeDeg, $"{key}.betaRangeDeg");
        Require.InRange(SpeedDegPerS.X, 0.01, 10_000, $"{key}.speedDegPerS[0]");
        Require.InRange(SpeedDegPerS.Y, 0.01, 10_000, $"{key}.speedDegPerS[1]");
        Require.InRange(AccelerationDegPerS2?.X ?? 1, 0.1, 1e6, $"{key}.accelerationDegPerS2[0]");
        Require.InRange(AccelerationDegPerS2?.Y ?? 1, 0.1, 1e6, $"{key}.accelerationDegPerS2[1]");
        _ = ArmShape.Of(Outlines, $"{key}.outlines");
        Require.InRange(FibreMm?.Length ?? 1, 0.1, LongestMm, $"The length of {key}.fibreMm");
        Require.InRange(MetrologyMm?.Length ?? 1, 0.1, LongestMm, $"The length of {key}.metrologyMm");
    }
}
