using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Moves a star in a straight line across the sky; its radial velocity is taken as zero.</summary>
internal static class ProperMotion
{
    public static SkyVector After(Target target, double years)
    {
        var place = SkyVector.Towards(target.RaDeg, target.DecDeg);
        if (target is { PmRaMasPerYr: null, PmDecMasPerYr: null })
            return place;

        var masPerYear = SkyVector.EastAt(target.RaDeg) * (target.PmRaMasPerYr ?? 0)
            + SkyVector.NorthAt(target.RaDeg, target.DecDeg) * (target.PmDecMasPerYr ?? 0);
        return (place + masPerYear * (years / 1000 / SkyVector.ArcsecPerRadian)).Unit;
    }
}
