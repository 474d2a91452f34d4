using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>The sky through a night, for planning it.</summary>
public static class SkyCharts
{
    /// <summary>Ten minutes apart over a whole day, which is smooth to the eye.</summary>
    private const int Steps = 144;

    public static SkyChart Of(TelescopeSite site, DateTime from, DateTime to, IEnumerable<Field> fields)
    {
        var times = Enumerable.Range(0, Steps + 1).Select(step => from + (to - from) * step / Steps).ToList();
        var skies = times.ConvertAll(time => new SunAndMoon(time, site));
        var moments = times.Zip(skies, (time, sky) => new SkyMoment(
            time, sky.Twilight, Rounded(sky.SunAltitudeDeg), Rounded(sky.MoonAltitudeDeg), Rounded(sky.MoonLitPercent)));
        return new SkyChart(site.MinAltitudeDeg, [.. moments], [.. fields.Select(AltitudesOf)]);

        FieldAltitudes AltitudesOf(Field field) =>
            new(field.Id, field.Name, skies.ConvertAll(sky => Rounded(sky.AltitudeDeg(field.RaDeg, field.DecDeg))));
    }

    private static double Rounded(double value) => Math.Round(value, 2);
}
