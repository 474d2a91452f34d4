using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>A programme's observing limits at one site, each the stricter of its own and the site's.</summary>
internal sealed record SkyLimits(TelescopeSite Site, double MinAltitudeDeg, double MaxSunAltitudeDeg, double MinMoonSeparationDeg)
{
    /// <summary>Each limit is kept by this much more, which is above the error of our Sun and Moon.</summary>
    public const double MarginDeg = 0.05;

    private static readonly TimeSpan Step = TimeSpan.FromMinutes(2);

    /// <param name="fieldRadiusDeg">The Moon must be out of the field, whatever the limits say.</param>
    public static SkyLimits Of(ObservingLimits limits, TelescopeSite site, double fieldRadiusDeg) => new(
        site,
        Math.Max(site.MinAltitudeDeg, limits.MinAltitudeDeg ?? 0),
        Math.Min(site.MaxSunAltitudeDeg, limits.MaxSunAltitudeDeg),
        Math.Max(Math.Max(site.MinMoonSeparationDeg, limits.MinMoonSeparationDeg ?? 0), fieldRadiusDeg + ObservingCheck.MoonGlareDeg));

    public bool IsDark(SunAndMoon sky) => sky.SunAltitudeDeg <= MaxSunAltitudeDeg - MarginDeg;

    /// <summary>
    /// The night that is under way at some moment, or else the next. It lasts a day at most, and has no length if none begins in one.
    /// </summary>
    public Darkness DarknessFrom(DateTime time)
    {
        var dusk = time;
        while (dusk < time.AddDays(1) && !IsDarkAt(dusk))
            dusk += Step;

        var dawn = dusk;
        while (dawn < dusk.AddDays(1) && dusk < time.AddDays(1) && IsDarkAt(dawn + Step))
            dawn += Step;
        return new Darkness(dusk, dawn);
    }

    /// <summary>The nearest declination at which a field stays above the limit for a while, with its rim still reaching the edge.</summary>
    public double Inward(double decDeg, double fieldRadiusDeg)
    {
        const double InsetShare = 0.6;
        var widestDeg = Math.Max(0, 90 - MinAltitudeDeg - InsetShare * fieldRadiusDeg);
        return Math.Clamp(decDeg, Site.LatitudeDeg - widestDeg, Site.LatitudeDeg + widestDeg);
    }

    private bool IsDarkAt(DateTime time) => IsDark(new SunAndMoon(time, Site));
}
