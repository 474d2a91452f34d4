namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>
/// The Earth on a Kepler ellipse (Meeus 1998, chapters 23 and 25), on the axes of the mean ecliptic of date. That gives the Sun's place
/// to 0.01°, and the Earth's velocity to one part in a thousand.
/// </summary>
internal readonly struct SolarOrbit
{
    private const double AberrationRad = 20.49552 / SkyVector.ArcsecPerRadian;

    /// <param name="t">Julian centuries since J2000.0.</param>
    public SolarOrbit(double t)
    {
        var anomalyDeg = 357.52911 + 35999.05029 * t;
        var sunDeg = 280.46646 + 36000.76983 * t
            + (1.914602 - 0.004817 * t) * double.SinPi(anomalyDeg / 180) + 0.019993 * double.SinPi(anomalyDeg / 90);
        var eccentricity = 0.016708634 - 0.000042037 * t;
        var perihelionDeg = 102.93735 + 1.71946 * t;
        Velocity = (SkyVector.EastAt(perihelionDeg) * eccentricity - SkyVector.EastAt(sunDeg)) * AberrationRad;
        SunAu = SkyVector.Towards(sunDeg, 0) * (1 - eccentricity * double.CosPi(anomalyDeg / 180));
    }

    /// <summary>From the Earth to the Sun.</summary>
    public SkyVector SunAu { get; }

    /// <summary>The Earth's, as a share of the speed of light.</summary>
    public SkyVector Velocity { get; }
}
