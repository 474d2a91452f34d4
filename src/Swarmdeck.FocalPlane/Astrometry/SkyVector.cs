namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>A vector on equatorial axes: x to RA 0, z to the north pole. Working in vectors leaves no seam at RA 0 or at a pole.</summary>
public readonly record struct SkyVector(double X, double Y, double Z)
{
    public const double ArcsecPerRadian = 180 * 3600 / Math.PI;

    public double Length => Math.Sqrt(Dot(this));

    public SkyVector Unit => this * (1 / Length);

    public (double RaDeg, double DecDeg) Angles =>
        (Wrap(double.RadiansToDegrees(Math.Atan2(Y, X))), double.RadiansToDegrees(Math.Atan2(Z, double.Hypot(X, Y))));

    public static SkyVector operator +(SkyVector a, SkyVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static SkyVector operator -(SkyVector a, SkyVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static SkyVector operator *(SkyVector a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public static SkyVector Towards(double raDeg, double decDeg)
    {
        var (sinRa, cosRa) = double.SinCosPi(raDeg / 180);
        var (sinDec, cosDec) = double.SinCosPi(decDeg / 180);
        return new SkyVector(cosDec * cosRa, cosDec * sinRa, sinDec);
    }

    public static SkyVector EastAt(double raDeg) => Towards(raDeg + 90, 0);

    public static SkyVector NorthAt(double raDeg, double decDeg) => Towards(raDeg, decDeg + 90);

    /// <summary>The same angle, from 0 up to but not including 360.</summary>
    public static double Wrap(double degrees) => (degrees % 360 + 360) % 360;

    public double Dot(SkyVector other) => X * other.X + Y * other.Y + Z * other.Z;

    public SkyVector Cross(SkyVector other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public double DegreesTo(SkyVector other) => double.RadiansToDegrees(Math.Atan2(Cross(other).Length, Dot(other)));

    /// <summary>What is left of this vector at right angles to a unit vector.</summary>
    public SkyVector Across(SkyVector unit) => this - unit * Dot(unit);

    /// <summary>This vector turned right-handedly about x.</summary>
    public SkyVector AboutX(double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        return new SkyVector(X, Y * cos - Z * sin, Y * sin + Z * cos);
    }

    /// <summary>This vector turned right-handedly about z.</summary>
    public SkyVector AboutZ(double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        return new SkyVector(X * cos - Y * sin, X * sin + Y * cos, Z);
    }
}
