namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Precession (IAU 2006), nutation and rotation of the Earth at one moment, to about 0.1 arcsec.</summary>
internal sealed class EarthOrientation
{
    private const double ObliquityJ2000Arcsec = 84381.406;
    private static readonly DateTime J2000 = new(2000, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    // The terms of the IAU 1980 nutation series above 0.03 arcsec: multiples of D, M, M', F and Ω, then Δψ and Δε in arcsec.
    private static readonly (int D, int M, int Moon, int F, int Node, double Longitude, double Obliquity)[] Nutation =
    [
        (0, 0, 0, 0, 1, -17.1996, 9.2025),
        (-2, 0, 0, 2, 2, -1.3187, 0.5736),
        (0, 0, 0, 2, 2, -0.2274, 0.0977),
        (0, 0, 0, 0, 2, 0.2062, -0.0895),
        (0, 1, 0, 0, 0, 0.1426, 0.0054),
        (0, 0, 1, 0, 0, 0.0712, -0.0007),
        (-2, 1, 0, 2, 2, -0.0517, 0.0224),
        (0, 0, 0, 2, 1, -0.0386, 0.0200),
        (0, 0, 1, 2, 2, -0.0301, 0.0129),
    ];

    private readonly double meanObliquityDeg;
    private readonly double nutationInLongitudeDeg;
    private readonly double nutationInObliquityDeg;

    public EarthOrientation(DateTime timeUtc)
    {
        // TT runs about a minute ahead of UTC, in which nothing but the rotation moves by a thousandth of an arcsecond.
        var days = ((timeUtc.Kind == DateTimeKind.Local ? timeUtc.ToUniversalTime() : timeUtc) - J2000).TotalDays;
        Centuries = days / 36525;
        var t = Centuries;
        meanObliquityDeg = (ObliquityJ2000Arcsec - 46.836769 * t) / 3600;
        foreach (var term in Nutation)
        {
            var argumentDeg = term.D * (297.85036 + 445267.111480 * t) + term.M * (357.52772 + 35999.050340 * t)
                + term.Moon * (134.96298 + 477198.867398 * t) + term.F * (93.27191 + 483202.017538 * t)
                + term.Node * (125.04452 - 1934.136261 * t);
            nutationInLongitudeDeg += term.Longitude * double.SinPi(argumentDeg / 180) / 3600;
            nutationInObliquityDeg += term.Obliquity * double.CosPi(argumentDeg / 180) / 3600;
        }

        // IERS Conventions 2010, equations 5.14 and 5.32, and the equation of the equinoxes.
        var rotationAngleDeg = 360 * (days % 1 + 0.7790572732640 + 0.00273781191135448 * days);
        GreenwichSiderealDeg = rotationAngleDeg + (0.014506 + (4612.156534 + 1.3915817 * t) * t) / 3600
            + nutationInLongitudeDeg * double.CosPi(meanObliquityDeg / 180);
    }

    /// <summary>Julian centuries since J2000.0.</summary>
    public double Centuries { get; }

    public double GreenwichSiderealDeg { get; }

    /// <summary>From the true equator and equinox of date to ICRS axes.</summary>
    public SkyVector FromEquatorOfDate(SkyVector vector) =>
        FromEclipticOfDate(vector.AboutX(-meanObliquityDeg - nutationInObliquityDeg).AboutZ(-nutationInLongitudeDeg));

    /// <summary>
    /// From the mean ecliptic and equinox of date to ICRS axes, by the Fukushima-Williams angles (IERS Conventions 2010, 5.40).
    /// </summary>
    public SkyVector FromEclipticOfDate(SkyVector vector)
    {
        var t = Centuries;
        var gamma = -0.052928 + (10.556378 + 0.4932044 * t) * t;
        var phi = 84381.412819 + (-46.811016 + 0.0511268 * t) * t;
        var psi = -0.041775 + (5038.481484 + 1.5584175 * t) * t;
        return vector.AboutZ(-psi / 3600).AboutX(phi / 3600).AboutZ(gamma / 3600);
    }
}
