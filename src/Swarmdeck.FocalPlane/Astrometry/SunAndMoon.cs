using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>
/// The Sun and the Moon from one site at one moment, without refraction. Make one, and ask it about any number of fields.
/// </summary>
public sealed class SunAndMoon
{
    private const double KmPerAu = 149_597_870.7;

    // The WGS 84 ellipsoid.
    private const double EquatorialRadiusKm = 6378.137;
    private const double EccentricitySquared = 0.00669438;

    /// <summary>The Sun's centre is this far down when, with the usual refraction, its upper edge touches the horizon.</summary>
    private const double SunsetDeg = -50.0 / 60;

    // All on ICRS axes.
    private readonly SkyVector sun;
    private readonly SkyVector moon;
    private readonly SkyVector zenith;
    private readonly SkyVector east;

    public SunAndMoon(DateTime timeUtc, TelescopeSite site)
    {
        var earth = new EarthOrientation(timeUtc);
        var siderealDeg = earth.GreenwichSiderealDeg + site.LongitudeDeg;
        zenith = earth.FromEquatorOfDate(SkyVector.Towards(siderealDeg, site.LatitudeDeg));
        east = earth.FromEquatorOfDate(SkyVector.EastAt(siderealDeg));

        // From the site and not the Earth's centre, which moves the Moon by up to a degree.
        var siteKm = earth.FromEquatorOfDate(PlaceKm(site, siderealDeg));
        var sunKm = earth.FromEclipticOfDate(new SolarOrbit(earth.Centuries).SunAu) * KmPerAu - siteKm;
        var moonKm = earth.FromEclipticOfDate(LunarOrbit.PlaceKm(earth.Centuries)) - siteKm;
        sun = sunKm.Unit;
        moon = moonKm.Unit;

        // The lit share is (1 + cos i) / 2, with i the angle at the Moon between the Sun and the site.
        MoonLitPercent = 50 * (1 - (sunKm - moonKm).Unit.Dot(moon));
    }

    public double SunAltitudeDeg => AltitudeDeg(sun);

    public double MoonAltitudeDeg => AltitudeDeg(moon);

    public double MoonLitPercent { get; }

    public Twilight Twilight => SunAltitudeDeg switch
    {
        < -18 => Twilight.Night,
        < -12 => Twilight.Astronomical,
        < -6 => Twilight.Nautical,
        < SunsetDeg => Twilight.Civil,
        _ => Twilight.Day,
    };

    /// <summary>The ICRS position that is overhead.</summary>
    public (double RaDeg, double DecDeg) Zenith => zenith.Angles;

    /// <summary>The unit vector that points overhead, on ICRS axes.</summary>
    public SkyVector Up => zenith;

    /// <summary>The unit vector that points to the Moon, on ICRS axes.</summary>
    public SkyVector Moon => moon;

    /// <summary>Of an ICRS position.</summary>
    public double AltitudeDeg(double raDeg, double decDeg) => AltitudeDeg(SkyVector.Towards(raDeg, decDeg));

    /// <summary>The Sun, with its distance from an ICRS position.</summary>
    public SkyBody SunFrom(double raDeg, double decDeg) => Describe(sun, SkyVector.Towards(raDeg, decDeg));

    /// <summary>The Moon, with its distance from an ICRS position.</summary>
    public SkyBody MoonFrom(double raDeg, double decDeg) => Describe(moon, SkyVector.Towards(raDeg, decDeg));

    /// <summary>On the axes of the equator of date.</summary>
    private static SkyVector PlaceKm(TelescopeSite site, double siderealDeg)
    {
        var sinLatitude = double.SinPi(site.LatitudeDeg / 180);
        var normalKm = EquatorialRadiusKm / Math.Sqrt(1 - EccentricitySquared * sinLatitude * sinLatitude);
        var alongNormalKm = SkyVector.Towards(siderealDeg, site.LatitudeDeg) * (normalKm + site.HeightM / 1000);
        return alongNormalKm - new SkyVector(0, 0, EccentricitySquared * normalKm * sinLatitude);
    }

    private double AltitudeDeg(SkyVector direction) => 90 - direction.DegreesTo(zenith);

    private SkyBody Describe(SkyVector body, SkyVector field)
    {
        // Ten thousandths of a degree are well below what the theories are good for.
        const int Digits = 4;
        var (raDeg, decDeg) = body.Angles;
        var azimuthDeg = SkyVector.Wrap(double.RadiansToDegrees(Math.Atan2(body.Dot(east), body.Dot(zenith.Cross(east)))));
        return new SkyBody(
            Math.Round(raDeg, Digits), Math.Round(decDeg, Digits), Math.Round(azimuthDeg, Digits), Math.Round(AltitudeDeg(body), Digits),
            Math.Round(body.DegreesTo(field), Digits));
    }
}
