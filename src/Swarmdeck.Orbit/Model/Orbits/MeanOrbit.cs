using Swarmdeck.Contracts;

namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>WGS-72, the Earth to which element sets are fitted.</summary>
internal static class Earth
{
    public const double RadiusKm = 6378.135;
    public const double MuKm3PerS2 = 398600.8;
    public const double J2 = 0.001082616;
    public const double J3 = -0.00000253881;
    public const double J4 = -0.00000165597;
}

/// <summary>An orbit at one instant, without its periodic terms. Angles are in radians.</summary>
internal readonly record struct MeanOrbit(
    double AxisKm, double Eccentricity, double Inclination, double Node, double Perigee, double Anomaly)
{
    public double PerigeeKm => AxisKm * (1 - Eccentricity);

    public double ApogeeKm => AxisKm * (1 + Eccentricity);

    public double MotionRadPerS => Math.Sqrt(Earth.MuKm3PerS2 / (AxisKm * AxisKm * AxisKm));

    public double PeriodS => Math.Tau / MotionRadPerS;

    public double SpeedMPerS => 1000 * AxisKm * MotionRadPerS;

    public Vec3 Pole => new(Math.Sin(Inclination) * Math.Sin(Node), -Math.Sin(Inclination) * Math.Cos(Node), Math.Cos(Inclination));

    /// <summary>The direction of the object, were its orbit a circle.</summary>
    public Vec3 Direction
    {
        get
        {
            var towardsNode = new Vec3(Math.Cos(Node), Math.Sin(Node), 0);
            var (sin, cos) = Math.SinCos(Perigee + Anomaly);
            return cos * towardsNode + sin * Pole.Cross(towardsNode);
        }
    }

    public OrbitShape Shape => new(
        Math.Round(AxisKm - Earth.RadiusKm, 4), Math.Round(Eccentricity, 6), Math.Round(double.RadiansToDegrees(Inclination), 6),
        Math.Round(double.RadiansToDegrees(Node - Math.Tau * Math.Floor(Node / Math.Tau)), 6));
}
