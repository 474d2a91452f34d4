using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Tests.Astrometry;

public class ObservingCheckTests(ITestOutputHelper output)
{
    private static readonly DateTime Midnight = new(2026, 4, 15, 14, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void TheMoonAndTheTwilightsAgreeWithHorizons()
    {
        var site = new TelescopeSite { LongitudeDeg = 248.4053, LatitudeDeg = 31.95845, HeightM = 2071 };
        string[] marks = ["", "A", "N", "C", "*"];
        var rows = File.ReadAllLines(Checkout.Shared("data/sky/peers/moon-kitt-peak.csv")).Skip(1).Select(line => line.Split(','));
        var errors = rows.Select(row =>
        {
            var n = Array.ConvertAll(row[2..], cell => double.Parse(cell, CultureInfo.InvariantCulture));
            var sky = new SunAndMoon(DateTime.Parse(row[0], CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal), site);
            var moon = sky.MoonFrom(n[0], n[1]);
            Assert.Equal(row[1], marks[(int)sky.Twilight]);
            var overheadDeg = SkyVector.Towards(n[2], n[3]).DegreesTo(SkyVector.Towards(moon.AzimuthDeg, moon.AltitudeDeg));
            return (Deg: Math.Max(moon.SeparationDeg, overheadDeg), Percent: Math.Abs(sky.MoonLitPercent - n[4]));
        }).ToList();

        output.WriteLine($"Worst of {errors.Count} hours: {errors.Max(one => one.Deg):G2}°, {errors.Max(one => one.Percent):G2}% lit");
        Assert.True(errors.Count > 150);
        Assert.All(errors, error => Assert.True(error is { Deg: < 0.05, Percent: < 0.05 }, $"{error}"));
    }

    [Fact]
    public async Task TheSunAndTheMoonAgreeWithErfaForFiftyYears()
    {
        var printed = await Astropy.RunAsync(
            """
            import erfa, numpy as np
            for days in np.random.default_rng(2).uniform(0, 18262, 300):
                spin = erfa.c2t00b(2451545, days, 2451545, days, 0, 0)
                site = spin.T @ erfa.gd2gc(1, *np.radians([149.071233, -31.272231]), 1165) / erfa.DAU
                tt = 2451545, days + 69 / 86400
                print(days, *np.degrees([*erfa.c2s(-erfa.epv00(*tt)[0][0] - site), *erfa.c2s(erfa.moon98(*tt)[0] - site)]))
            """);

        var errorsDeg = printed.Trim().Split('\n').Select(line =>
        {
            var n = Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
            var sky = new SunAndMoon(new DateTime(2000, 1, 1, 12, 0, 0).AddDays(n[0]), new TelescopeSite());
            return (Sun: sky.SunFrom(n[1], n[2]).SeparationDeg, Moon: sky.MoonFrom(n[3], n[4]).SeparationDeg);
        }).ToList();

        output.WriteLine($"Worst of {errorsDeg.Count}: Sun {errorsDeg.Max(one => one.Sun)}°, Moon {errorsDeg.Max(one => one.Moon)}°");
        Assert.Equal(300, errorsDeg.Count(error => error is { Sun: < 0.05, Moon: < 0.05 }));
    }

    [Theory]
    [InlineData(202, 0, 900, null, true)]
    [InlineData(22, 0, 900, "below the horizon", false)]
    [InlineData(202, 4.9, 1, "too low", true)]
    [InlineData(202, 3, 3600, "drift", true)]
    [InlineData(290, 5.3, 1, "astronomical twilight", true)]
    [InlineData(290, 5.3, 3600, "civil twilight", false)]
    public void WhatSpoilsAnExposureIsWarnedOf(double ra, double hoursLater, double exposureS, string? expected, bool observable)
    {
        var verdict = VerdictOn(ra, -31.5, Midnight.AddHours(hoursLater), exposureS);
        Assert.Equal(observable, verdict.Sky.Observable);
        if (expected is null)
            Assert.Empty(verdict.Warnings);
        else
            Assert.Contains(expected, Assert.Single(verdict.Warnings));
    }

    [Fact]
    public void AFieldOnTheSunAtNoonCannotBeObserved()
    {
        var noon = Midnight.AddHours(12);
        var sun = new SunAndMoon(noon, new TelescopeSite()).SunFrom(0, 0);
        Assert.Matches("daytime.* 0.0° from the field", VerdictOn(sun.RaDeg, sun.DecDeg, noon, 0).Sky.Obstacle);
    }

    [Theory]
    [InlineData(0, "The Moon is in the field")]
    [InlineData(10, "The Moon, 100% lit, is 10.0° from the field")]
    [InlineData(30, null)]
    public void AFieldNearTheFullMoon(double southDeg, string? expected)
    {
        var fullMoon = new DateTime(2026, 5, 1, 14, 0, 0, DateTimeKind.Utc);
        var moon = new SunAndMoon(fullMoon, new TelescopeSite()).MoonFrom(0, 0);
        var verdict = VerdictOn(moon.RaDeg, moon.DecDeg - southDeg, fullMoon, 0);
        Assert.Equal(expected, verdict.Warnings.SingleOrDefault()?[..expected.Length]);
        Assert.Equal(southDeg > 0, verdict.Sky.Observable);
    }

    /// <summary>ERFA has the rim move by 7.07 µm in the first half and 6.45 µm in the second, as the field rises.</summary>
    [Fact]
    public void DriftIsCountedFromTheMiddleOfTheExposure()
    {
        var telescope = new Telescope
        {
            Site = new() { LongitudeDeg = -70.69, LatitudeDeg = -29.01 },
            Weather = new() { PressureHpa = 765 },
            Optics = new() { WavelengthUm = 0.4 },
        };
        var exposure = new Exposure(0, -0.5, new DateTime(2027, 9, 20, 1, 30, 0, DateTimeKind.Utc), 600);
        Assert.Matches(@"drift by up to 7\.[01] µm", Assert.Single(ObservingCheck.Of(exposure, telescope, 166.5, 4.5).Warnings));
        Assert.Empty(ObservingCheck.Of(exposure, telescope, 166.5, toleranceUm: 8).Warnings);
    }

    private static ExposureVerdict VerdictOn(double raDeg, double decDeg, DateTime start, double exposureS) =>
        ObservingCheck.Of(new Exposure(raDeg, decDeg, start, exposureS), new Telescope(), 166.5, 4.5);
}
