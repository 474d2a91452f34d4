namespace Swarmdeck.Programmes.Tests;

internal static class SeasonCheck
{
    /// <summary>
    /// Takes a season's details as JSON, or the name of a file of them, and prints the least margins in degrees by which its exposures keep
    /// the limits of altitude, of the Sun and of the Moon. Each exposure is sampled at seven moments, its two ends among them.
    /// </summary>
    public const string Script = """
        import json, sys, warnings, numpy as np, astropy.units as u
        from astropy.coordinates import AltAz, EarthLocation, SkyCoord, get_body
        from astropy.time import Time
        from astropy.utils import iers
        warnings.simplefilter("ignore")
        iers.conf.auto_download = False
        iers.conf.iers_degraded_accuracy = "ignore"
        season = json.loads(sys.argv[1] if sys.argv[1].startswith("{") else open(sys.argv[1]).read())
        site, limits, log = season["site"], season["limits"], season["exposures"]
        column = lambda key: np.repeat([one[key] for one in log], 7)
        times = Time([start[:-1] for start in column("start")]) + column("exposureS") * np.tile(np.linspace(0, 1, 7), len(log)) * u.s
        place = EarthLocation.from_geodetic(site["longitudeDeg"], site["latitudeDeg"], site["heightM"])
        frame = AltAz(obstime=times, location=place)
        field = SkyCoord(column("raDeg"), column("decDeg"), unit="deg").transform_to(frame)
        sun, moon = (get_body(name, times, place).transform_to(frame) for name in ("sun", "moon"))
        apart = np.where(moon.alt.deg > 0, field.separation(moon).deg, 180)
        margins = [
            field.alt.deg - limits["minAltitudeDeg"], limits["maxSunAltitudeDeg"] - sun.alt.deg, apart - limits["minMoonSeparationDeg"]]
        print(json.dumps([round(margin.min(), 3) for margin in margins]))
        """;
}
