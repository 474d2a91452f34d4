using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs.Model;

/// <summary>The limits that every plan keeps. The first three defaults are TAIPAN's; the other four are assumptions.</summary>
internal sealed record StarbugGeometry
{
    /// <summary>Two bodies touch when their centres are this far apart.</summary>
    public const double BodyDiameterMm = 8.65;

    public double PlateRadiusMm { get; init; } = 166.5;

    public double PatrolRadiusMm { get; init; } = 49.5;

    public double MinSeparationMm { get; init; } = 11.65;

    public double UmbilicalSeparationMm { get; init; } = 3;

    /// <summary>Along one of the bug's own axes; a slanting move takes (|dx| + |dy|) / speed in the bug's frame.</summary>
    public double SpeedMmPerS { get; init; } = 2;

    public double TurnDegPerS { get; init; } = 15;

    public double MaxTwistDeg { get; init; } = 90;

    /// <summary>How near two centres may come. Umbilicals end at their bugs, so their limit holds for centres too.</summary>
    internal double SpacingMm => Math.Max(MinSeparationMm, UmbilicalSeparationMm);

    public void Validate()
    {
        Require.InRange(PlateRadiusMm, 1, ModelLimits.FarthestMm, "geometry.plateRadiusMm");
        Require.InRange(PatrolRadiusMm, 0.1, ModelLimits.FarthestMm, "geometry.patrolRadiusMm");
        Require.InRange(MinSeparationMm, 0.1, 1000, "geometry.minSeparationMm");
        Require.InRange(UmbilicalSeparationMm, 0, 1000, "geometry.umbilicalSeparationMm");
        Require.InRange(SpeedMmPerS, 0.001, 1000, "geometry.speedMmPerS");
        Require.InRange(TurnDegPerS, 0.001, 3600, "geometry.turnDegPerS");
        Require.InRange(MaxTwistDeg, 0, 3600, "geometry.maxTwistDeg");
    }
}
