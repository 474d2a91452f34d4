using Swarmdeck.Contracts;

namespace Swarmdeck.Orbit.Model;

/// <summary>The thesis's equation 2.1: each spherical coordinate changes at a steady rate from its value at time 0.</summary>
internal static class LinearMotion
{
    private const double RadPerDeg = Math.PI / 180;

    public static LinearOrbit StillAt(Vec3 pointM)
    {
        var polarRad = Math.Atan2(double.Hypot(pointM.X, pointM.Y), pointM.Z);
        var azimuthRad = Math.Atan2(pointM.Y, pointM.X);
        return new LinearOrbit(pointM.Length, polarRad / RadPerDeg, azimuthRad / RadPerDeg);
    }

    public static Vec3 At(this LinearOrbit orbit, double timeS) => orbit.StateAt(timeS).PositionM;

    public static (Vec3 PositionM, Vec3 VelocityMPerS) StateAt(this LinearOrbit orbit, double timeS)
    {
        var radiusM = orbit.RadiusM + orbit.RadialMPerS * timeS;
        var (sinPolar, cosPolar) = Math.SinCos((orbit.PolarDeg + orbit.PolarDegPerS * timeS) * RadPerDeg);
        var (sinAzimuth, cosAzimuth) = Math.SinCos((orbit.AzimuthDeg + orbit.AzimuthDegPerS * timeS) * RadPerDeg);

        // "East" is left at its length of sin(polar), the factor by which a turn of azimuth moves a point.
        var up = new Vec3(sinPolar * cosAzimuth, sinPolar * sinAzimuth, cosPolar);
        var south = new Vec3(cosPolar * cosAzimuth, cosPolar * sinAzimuth, -sinPolar);
        var east = new Vec3(-up.Y, up.X, 0);
        var sweepDegPerS = orbit.PolarDegPerS * south + orbit.AzimuthDegPerS * east;
        return (radiusM * up, orbit.RadialMPerS * up + radiusM * RadPerDeg * sweepDegPerS);
    }

    /// <summary>A bound that needs no trigonometry.</summary>
    public static double MostSpeedAt(this LinearOrbit orbit, double timeS)
    {
        var radiusM = Math.Abs(orbit.RadiusM + orbit.RadialMPerS * timeS);
        var sweepDegPerS = Math.Abs(orbit.PolarDegPerS) + Math.Abs(orbit.AzimuthDegPerS);
        return Math.Abs(orbit.RadialMPerS) + radiusM * RadPerDeg * sweepDegPerS;
    }

    /// <summary>The same motion, begun this much later.</summary>
    public static LinearOrbit Delayed(this LinearOrbit orbit, double byS) => orbit with
    {
        RadiusM = orbit.RadiusM - orbit.RadialMPerS * byS,
        PolarDeg = orbit.PolarDeg - orbit.PolarDegPerS * byS,
        AzimuthDeg = orbit.AzimuthDeg - orbit.AzimuthDegPerS * byS,
    };
}
