using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Tests.Astrometry;

public class PlateProjectionTests(ITestOutputHelper output)
{
    private static readonly DateTime Midnight = new(2026, 4, 15, 14, 0, 0, DateTimeKind.Utc);
    private static readonly TelescopeOptics MillimetreIsArcsecond = new() { PlateScaleArcsecPerMm = 1 };

    [Fact]
    public void AllReferenceRowsAgreeWithErfa()
    {
        var lines = File.ReadAllLines(Checkout.Shared("data/sky/sky-to-plate.csv")).Select(line => line.Split(',')).ToList();
        var errorsArcsec = lines.Skip(1).Select(row =>
        {
            double Cell(string name) => double.Parse(row[Array.IndexOf(lines[0], name)], CultureInfo.InvariantCulture);
            var ra = Cell("centre_ra_deg");
            var dec = Cell("centre_dec_deg");
            var target = new Target("t", Cell("ra_deg"), Cell("dec_deg"));
            var time = DateTime.Parse(row[5], CultureInfo.InvariantCulture);
            var telescope = new Telescope
            {
                Site = new() { LongitudeDeg = Cell("site_lon_deg"), LatitudeDeg = Cell("site_lat_deg"), HeightM = Cell("site_height_m") },
                Weather = new() { PressureHpa = Cell("pressure_hpa"), TemperatureC = Cell("temperature_c"), Humidity = Cell("humidity") },
                Optics = MillimetreIsArcsecond with { WavelengthUm = Cell("wavelength_um") },
            };

            var plain = PlateProjection.Gnomonic(ra, dec, telescope.Optics).ToPlate(target).Value;
            Assert.InRange(plain.DistanceTo(new Vec2(Cell("xi_icrs_arcsec"), Cell("eta_icrs_arcsec"))), 0, 0.0002);
            Assert.Equal(90 - Cell("centre_obs_zd_deg"), ObservingCheck.AltitudeDeg(ra, dec, time, telescope), 0.2 / 3600);
            return PlateProjection.Observed(ra, dec, time, telescope).ToPlate(target).Value
                .DistanceTo(new Vec2(Cell("xi_obs_derot_arcsec"), Cell("eta_obs_derot_arcsec")));
        }).ToList();

        output.WriteLine($"Worst of {errorsArcsec.Count} rows: {errorsArcsec.Max():0.0000} arcsec");
        Assert.Equal(60, errorsArcsec.Count);
        Assert.InRange(errorsArcsec.Max(), 0, 0.03);
    }

    [Fact]
    public async Task RandomSitesAndYearsAgreeWithErfa()
    {
        var printed = await Astropy.RunAsync(
            """
            import erfa, numpy as np, warnings
            warnings.simplefilter('ignore')
            u = np.random.default_rng(5).uniform
            for _ in range(3000):
                days, lon, lat, p, t, h, w = u(0, 18262), u(-180, 180), u(-80, 80), u(600, 1020), u(-20, 30), u(0, 1), u(0.35, 2.2)
                ra, dec = u(0, 2 * np.pi), np.arcsin(u(-1, 1))
                ras, decs = erfa.tpsts(np.array([0, 0, u(-.04, .04)]), np.array([0, np.radians(1 / 60), u(-.04, .04)]), ra, dec)
                sky = erfa.apco13(2451545.0, days, 0, np.radians(lon), np.radians(lat), 1165, 0, 0, p, t, h, w)[0]
                _, z, ha, d, _ = erfa.atioq(*erfa.atciqz(ras, decs, sky), sky)
                if z[0] < np.radians(70) and erfa.sepp(erfa.s2c(ra, dec), -sky['eh']) > np.radians(30):
                    xi, eta = erfa.tpxes(-ha, d, -ha[0], d[0])
                    at = complex(xi[2], eta[2]) * np.exp(1j * np.arctan2(xi[1], eta[1])) * 206264.806247
                    print(days, lon, lat, p, t, h, w, *np.degrees([ra, dec, ras[2], decs[2]]), at.real, at.imag)
            """);

        var errorsArcsec = printed.Trim().Split('\n').Select(line =>
        {
            var n = Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
            var telescope = new Telescope
            {
                Site = new() { LongitudeDeg = n[1], LatitudeDeg = n[2] },
                Weather = new() { PressureHpa = n[3], TemperatureC = n[4], Humidity = n[5] },
                Optics = MillimetreIsArcsecond with { WavelengthUm = n[6] },
            };
            return PlateProjection.Observed(n[7], n[8], new DateTime(2000, 1, 1, 12, 0, 0).AddDays(n[0]), telescope)
                .ToPlate(new Target("t", n[9], n[10])).Value.DistanceTo(new Vec2(n[11], n[12]));
        }).ToList();

        output.WriteLine($"Worst of {errorsArcsec.Count} fields: {errorsArcsec.Max():0.0000} arcsec");
        Assert.True(errorsArcsec.Count > 500);
        Assert.InRange(errorsArcsec.Max(), 0, 0.01);
    }

    [Theory]
    [InlineData(202, -31.5)]
    [InlineData(0, -90)]
    [InlineData(359.9, -60)]
    public void PlateToSkyAndBack(double ra, double dec)
    {
        var telescope = new Telescope { Optics = new() { RotationDeg = 33, Distortion3 = -2, Distortion5 = 40 } };
        var projection = PlateProjection.Observed(ra, dec, Midnight, telescope, positionAngleDeg: 55);
        var random = new Random(1);
        for (var i = 0; i < 200; i++)
        {
            var placeMm = Vec2.FromDegrees(360 * random.NextDouble()) * (i * 166.5 / 200);
            var (raDeg, decDeg) = projection.ToSky(placeMm);
            Assert.InRange(projection.ToPlate(new Target("t", raDeg, decDeg)).Value.DistanceTo(placeMm), 0, 1e-6);
        }
    }

    [Fact]
    public void OpticsScaleTurnAndDistort()
    {
        var optics = new TelescopeOptics { RotationDeg = 90, Distortion3 = -1.0 / 3, Distortion5 = 0.2 };
        var placeMm = PlateProjection.Gnomonic(0, 0, optics).ToPlate(new Target("east", 3, 0)).Value;
        Assert.InRange(placeMm.DistanceTo(new Vec2(0, 3 * 3600 / 67.2)), 0, 1e-6);
    }

    [Fact]
    public void DistantTargetsDoNotFoldOntoThePlate() => Assert.Empty(
        PlateProjection.Gnomonic(0, 0, new TelescopeOptics { Distortion3 = -1.0 / 3 }).Project([new("folded", 60, 0), new("behind", 180, 0)]));

    [Fact]
    public void AStarMovesByItsProperMotion()
    {
        var telescope = new Telescope { Optics = MillimetreIsArcsecond, Weather = new() { PressureHpa = 0 } };
        var star = new Target("star", 202, -60) { PmRaMasPerYr = 1000, PmDecMasPerYr = -500 };
        var place = PlateProjection.Observed(202, -60, new DateTime(2020, 1, 1, 12, 0, 0), telescope).ToPlate(star).Value;
        Assert.InRange(place.DistanceTo(new Vec2(20, -10)), 0, 0.005);
    }

    // Meeus 1998, example 12.a: 13h 10m 46.1351s.
    [Fact]
    public void SiderealTimeMatchesTheTextbook() =>
        Assert.Equal(15 * (13 + 10 / 60.0 + 46.1351 / 3600) - 90, Sidereal.LocalDeg(new DateTime(1987, 4, 10), -90), 0.1 / 3600);

    [Fact]
    public async Task PositionAnglesWavelengthsAndParallaxesAgreeWithAstropy()
    {
        var printed = await Astropy.RunAsync(
            """
            import erfa, numpy as np, warnings
            from astropy.wcs import WCS
            warnings.simplefilter('ignore')
            u = np.random.default_rng(7).uniform
            def sky(w):
                return erfa.apco13(2461146.0, 2 / 24, 0, np.radians(149.071233), np.radians(-31.272231), 1165, 0, 0, 885, 10, .5, w)[0]
            def seen(ra, dec, w, mas=0):
                _, _, ha, d, _ = erfa.atioq(*erfa.atciq(*np.radians([ra, dec]), 0, 0, mas / 1000, 0, sky(w)), sky(w))
                return np.degrees([-ha, d])
            def plate(centre, pa, place):
                wcs = WCS(naxis=2)
                wcs.wcs.ctype, wcs.wcs.crval, wcs.wcs.crpix = ['RA---TAN', 'DEC--TAN'], centre, [1, 1]
                wcs.wcs.cdelt, wcs.wcs.lonpole = [1 / 3600] * 2, 180 + pa
                return wcs.wcs_world2pix([place], 0)[0]
            assert np.allclose(plate([0, 0], 90, [1 / 3600, 0]), [0, 1])
            centre = seen(162, -31.5, .6)
            north = np.degrees(np.arctan2(*plate(centre, 0, seen(162, -31.5 + 1 / 60, .6))))
            for pa in 0, 55, 293:
                for _ in range(12):
                    ra, dec, w, mas = 162 + u(-3, 3), -31.5 + u(-2.5, 2.5), u(.36, 1.7), u(0, 770)
                    print(pa, ra, dec, w, mas, *plate([162, -31.5], pa, [ra, dec]), *plate(centre, pa + north, seen(ra, dec, w, mas)))
            """);

        var telescope = new Telescope { Optics = MillimetreIsArcsecond };
        var errorsArcsec = printed.Trim().Split('\n').Select(line =>
        {
            var n = Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
            var target = new Target("t", n[1], n[2]) { WavelengthUm = n[3], ParallaxMas = n[4] };
            var plain = PlateProjection.Gnomonic(162, -31.5, telescope.Optics, n[0]).ToPlate(target).Value;
            var observed = PlateProjection.Observed(162, -31.5, Midnight, telescope, n[0]).ToPlate(target).Value;
            return (Plain: plain.DistanceTo(new Vec2(n[5], n[6])), Observed: observed.DistanceTo(new Vec2(n[7], n[8])));
        }).ToList();

        var worst = (Plain: errorsArcsec.Max(error => error.Plain), Observed: errorsArcsec.Max(error => error.Observed));
        output.WriteLine($"Worst of {errorsArcsec.Count}: {worst.Plain:G2} arcsec gnomonic, {worst.Observed:G2} observed");
        Assert.Equal(36, errorsArcsec.Count);
        Assert.InRange(Math.Max(worst.Plain, worst.Observed), 0, 0.01);
    }

    [Fact]
    public void AtAPositionAngleOfNinetyEastIsUpAndNorthIsLeft()
    {
        var projection = PlateProjection.Gnomonic(150, 0, MillimetreIsArcsecond, positionAngleDeg: 90);
        Assert.InRange(projection.ToPlate(new Target("east", 150.01, 0)).Value.DistanceTo(new Vec2(0, 36)), 0, 1e-5);
        Assert.InRange(projection.ToPlate(new Target("north", 150, 0.01)).Value.DistanceTo(new Vec2(-36, 0)), 0, 1e-5);
    }

    [Fact]
    public void ATelescopeIsReadFromJsonAndChecked()
    {
        static Telescope Read(string json) => StrictJson.Read<Telescope>(StrictJson.Parse(json, "test"));

        var thinAir = Read("""{"weather": {"pressureHpa": 100}}""");
        var tooWet = Assert.Throws<InputException>(() => Read("""{"weather": {"humidity": 50}}"""));
        var noAngle = Assert.Throws<InputException>(() => Read("""{"site": {"latitudeDeg": "south"}}"""));

        Assert.Equal(-31.5, Read("""{"site": {"latitudeDeg": "-31:30:00"}}""").Site.LatitudeDeg);
        Assert.StartsWith("site.latitudeDeg must be a number of degrees", noAngle.Message);
        Assert.Equal(new TelescopeSite(), thinAir.Site);
        Assert.StartsWith("weather.pressureHpa (or 0 for no air) must be", Assert.Throws<InputException>(thinAir.Validate).Message);
        Assert.StartsWith("weather.humidity must be from 0 to 1", tooWet.Message);
    }
}
