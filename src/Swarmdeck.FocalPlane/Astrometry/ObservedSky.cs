using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>
/// The sky as seen from one site at one moment. Only angles between targets matter to a plate, so the zenith is carried to ICRS
/// axes once, rather than every target to the axes of date.
/// </summary>
internal sealed class ObservedSky
{
    private const double EarthRadiusM = 6378137;
    private const double EarthSpinRadPerS = 7.292115e-5;
    private const double LightMPerS = 299792458;

    // 2GM/c² of the Sun, in astronomical units.
    private const double SunSchwarzschildAu = 1.97412574e-8;

    // Holds the deflection finite for a direction behind the Sun.
    private const double LeastFromSun = 1e-5;

    // Light from this near the zenith is not refracted, and has no "upwards".
    private const double AtZenithRad = 1e-12;

    private readonly TelescopeWeather weather;
    private readonly Refraction refraction;
    private readonly SkyVector sunAu;
    private readonly SkyVector zenith;
    private readonly SkyVector sun;

    // The telescope's, as a share of the speed of light.
    private readonly SkyVector velocity;

    public ObservedSky(DateTime timeUtc, Telescope telescope)
    {
        var site = telescope.Site;
        var earth = new EarthOrientation(timeUtc);
        var t = earth.Centuries;
        var siderealDeg = earth.GreenwichSiderealDeg + site.LongitudeDeg;
        YearsSince2000 = 100 * t;
        weather = telescope.Weather;
        refraction = new Refraction(weather, telescope.Optics.WavelengthUm);
        zenith = earth.FromEquatorOfDate(SkyVector.Towards(siderealDeg, site.LatitudeDeg));

        var orbit = new SolarOrbit(t);
        var spin = EarthSpinRadPerS * (EarthRadiusM + site.HeightM) * double.CosPi(site.LatitudeDeg / 180) / LightMPerS;
        velocity = earth.FromEclipticOfDate(orbit.Velocity) + earth.FromEquatorOfDate(SkyVector.EastAt(siderealDeg)) * spin;
        sunAu = earth.FromEclipticOfDate(orbit.SunAu);
        sun = sunAu.Unit;
    }

    public double YearsSince2000 { get; }

    public double AltitudeDeg(SkyVector icrs) => 90 - double.RadiansToDegrees(ZenithDistanceRad(Observe(icrs)));

    /// <summary>The direction of a target from the Earth now, after its proper motion and its parallax.</summary>
    public SkyVector PlaceOf(Target target)
    {
        var fromSun = ProperMotion.After(target, YearsSince2000);
        return target.ParallaxMas is { } mas and > 0 ? (fromSun + sunAu * (mas / 1000 / SkyVector.ArcsecPerRadian)).Unit : fromSun;
    }

    /// <summary>Where light from a direction seems to come from, after the Sun's gravity, aberration and refraction.</summary>
    /// <param name="wavelengthUm">By default the telescope's.</param>
    public SkyVector Observe(SkyVector icrs, double? wavelengthUm = null)
    {
        var bent = icrs - sun.Across(icrs) * (SunSchwarzschildAu / Math.Max(1 - sun.Dot(icrs), LeastFromSun));
        var apparent = (bent + velocity).Unit;
        var upwards = zenith.Across(apparent);
        if (upwards.Length < AtZenithRad)
            return apparent;

        var air = wavelengthUm is { } own ? new Refraction(weather, own) : refraction;
        var liftRad = air.LiftRad(ZenithDistanceRad(apparent));
        return (apparent + upwards.Unit * Math.Tan(liftRad)).Unit;
    }

    /// <summary>The inverse of <see cref="Observe"/>, which is so near to the identity that plain iteration converges.</summary>
    public SkyVector ToIcrs(SkyVector observed)
    {
        var icrs = observed;
        for (var round = 0; round < 6; round++)
            icrs = (icrs + observed - Observe(icrs)).Unit;
        return icrs;
    }

    private double ZenithDistanceRad(SkyVector direction) => Math.Atan2(direction.Cross(zenith).Length, direction.Dot(zenith));
}
