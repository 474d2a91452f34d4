using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Programmes.Geometry;

/// <summary>An instrument as the searches see it, in plain data that can go to another node.</summary>
/// <param name="RadiusMm">No science fibre gets further from the plate's centre.</param>
/// <param name="RadiusDeg">The same on the sky.</param>
/// <param name="Capacity">The fibres that the quotas leave for science.</param>
internal sealed record PlateRules(FibreReach Reach, TelescopeOptics Optics, double RadiusMm, double RadiusDeg, int Capacity)
{
    /// <summary>Assigners keep a little inside the rim.</summary>
    private const double RimInsetMm = 0.05;

    /// <exception cref="InputException">The quotas take every fibre.</exception>
    public static PlateRules Of(IInstrument instrument, FibreQuotas? quotas)
    {
        var reach = instrument.Reach;
        var capacity = reach.Patrols.Count - (quotas?.Standard ?? 0) - (quotas?.Sky ?? 0);
        if (capacity < 1)
            throw new InputException($"The quotas of standards and sky leave none of the {reach.Patrols.Count} fibres for science.");

        var optics = instrument.Spec.Telescope.Optics;
        var furthestMm = reach.Patrols.Max(patrol => patrol.CentreMm.Length + patrol.OuterMm);
        var radiusMm = Math.Min(instrument.Spec.PlateRadiusMm - RimInsetMm, furthestMm);
        var (raDeg, decDeg) = PlateProjection.Gnomonic(0, 0, optics).ToSky(new Vec2(radiusMm, 0));
        return new PlateRules(reach, optics, radiusMm, SkyVector.Towards(0, 0).DegreesTo(SkyVector.Towards(raDeg, decDeg)), capacity);
    }
}
