using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>What keeps a target from ever being observed.</summary>
public static class Obstacles
{
    /// <summary>In words; null if nothing does.</summary>
    public static string? Of(Target target, IReadOnlyList<MagnitudeLimit>? magLimits, SiteReach? reach)
    {
        if (target.DecDeg < reach?.MinDecDeg || target.DecDeg > reach?.MaxDecDeg)
            return "It never rises above the altitude limit at the site.";

        var limit = magLimits?.FirstOrDefault(limit => limit.Role == target.Role);
        return target.Mag < limit?.Min || target.Mag > limit?.Max ? "Its magnitude is beyond the limits." : null;
    }

    /// <summary>A target culminates as far from the zenith as its declination is from the site's latitude.</summary>
    public static SiteReach ReachOf(FocalPlaneSpec instrument, ObservingLimits limits)
    {
        var site = instrument.Telescope.Site;
        var widestDeg = 90 - Math.Max(site.MinAltitudeDeg, limits.MinAltitudeDeg ?? 0);
        var minDecDeg = Math.Max(-90, site.LatitudeDeg - widestDeg);
        return new SiteReach(minDecDeg, Math.Min(90, site.LatitudeDeg + widestDeg));
    }

    /// <summary>What one or the other can observe.</summary>
    public static SiteReach Either(SiteReach first, SiteReach second) =>
        new(Math.Min(first.MinDecDeg, second.MinDecDeg), Math.Max(first.MaxDecDeg, second.MaxDecDeg));
}
