using Swarmdeck.Core.Input;

namespace Swarmdeck.Orbit.Model;

/// <summary>
/// The thesis's equation 2.1: each spherical coordinate changes at a steady rate from its value at time 0. No gravity acts.
/// </summary>
internal sealed record LinearOrbit(
    double RadiusM, double PolarDeg, double AzimuthDeg, double RadialMPerS = 0, double PolarDegPerS = 0, double AzimuthDegPerS = 0)
{
    private const double Rad = Math.PI / 180;

    public static LinearOrbit StillAt(Vec3 pointM) => new(
        pointM.Length, Math.Atan2(double.Hypot(pointM.X, pointM.Y), pointM.Z) / Rad, Math.Atan2(pointM.Y, pointM.X) / Rad);

    public Vec3 At(double timeS) => StateAt(timeS).PositionM;

    public (Vec3 PositionM, Vec3 VelocityMPerS) StateAt(double timeS)
    {
        var radiusM = RadiusM + RadialMPerS * timeS;
        var (sinPolar, cosPolar) = Math.SinCos((PolarDeg + PolarDegPerS * timeS) * Rad);
        var (sinAzimuth, cosAzimuth) = Math.SinCos((AzimuthDeg + AzimuthDegPerS * timeS) * Rad);
        var up = new Vec3(sinPolar * cosAzimuth, sinPolar * sinAzimuth, cosPolar);
        var south = new Vec3(cosPolar * cosAzimuth, cosPolar * sinAzimuth, -sinPolar);
        var east = new Vec3(-up.Y, up.X, 0);
        return (radiusM * up, RadialMPerS * up + radiusM * Rad * (PolarDegPerS * south + AzimuthDegPerS * east));
    }

    /// <summary>A bound that needs no trigonometry.</summary>
    public double MostSpeedAt(double timeS) =>
        Math.Abs(RadialMPerS) + Math.Abs(RadiusM + RadialMPerS * timeS) * Rad * (Math.Abs(PolarDegPerS) + Math.Abs(AzimuthDegPerS));

    /// <summary>The same motion, begun this much later.</summary>
    public LinearOrbit Delayed(double byS) => this with
    {
        RadiusM = RadiusM - RadialMPerS * byS,
        PolarDeg = PolarDeg - PolarDegPerS * byS,
        AzimuthDeg = AzimuthDeg - AzimuthDegPerS * byS,
    };

    public void Validate(string key)
    {
        Require.InRange(RadiusM, 0, 1e8, $"{key}.radiusM");
        Require.InRange(PolarDeg, -1e6, 1e6, $"{key}.polarDeg");
        Require.InRange(AzimuthDeg, -1e6, 1e6, $"{key}.azimuthDeg");
        Require.InRange(RadialMPerS, -1e4, 1e4, $"{key}.radialMPerS");
        Require.InRange(PolarDegPerS, -1, 1, $"{key}.polarDegPerS");
        Require.InRange(AzimuthDegPerS, -1, 1, $"{key}.azimuthDegPerS");
    }
}

/// <summary>A target or an obstacle.</summary>
/// <param name="AppearsAtS">It does not exist before this time.</param>
internal sealed record SpaceObject(string Id, LinearOrbit Orbit, bool Obstacle = false, double AppearsAtS = 0)
{
    public static void Validate(IReadOnlyList<SpaceObject> objects, string key)
    {
        var ids = new HashSet<string>();
        foreach (var (index, one) in objects.Index())
        {
            if (!ids.Add(Require.Text(one.Id, 64, $"{key}[{index}].id")))
                throw new InputException($"{key}[{index}].id '{one.Id}' is used a second time.");
            one.Orbit.Validate($"{key}[{index}].orbit");
        }
    }
}
