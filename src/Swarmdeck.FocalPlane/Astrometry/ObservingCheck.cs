using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Says what would spoil an exposure of a field.</summary>
internal static class ObservingCheck
{
    private const int Steps = 24;
    private const int RimPoints = 16;

    /// <summary>The observed altitude of a field's centre.</summary>
    public static double AltitudeDeg(double raDeg, double decDeg, DateTime timeUtc, Telescope telescope) =>
        new ObservedSky(timeUtc, telescope).AltitudeDeg(SkyVector.Towards(raDeg, decDeg));

    /// <summary>For fibres that are placed for <paramref name="timeUtc"/>, when the exposure starts. Empty if all is well.</summary>
    public static IReadOnlyList<string> Warnings(
        double raDeg, double decDeg, DateTime timeUtc, double exposureS, Telescope telescope, double plateRadiusMm, double toleranceUm)
    {
        Require.InRange(exposureS, 0, 86400, "exposureS");
        Require.InRange(timeUtc.Year, 1900, 2200, "The year of the observation");
        var start = PlateProjection.Observed(raDeg, decDeg, timeUtc, telescope);
        var moments = Enumerable.Range(0, Steps + 1).Select(step => timeUtc.AddSeconds(exposureS * step / Steps)).ToList();
        var (lowestDeg, lowestAt) = moments.Min(moment => (AltitudeDeg(raDeg, decDeg, moment, telescope), moment));
        var when = $"at {lowestAt:yyyy-MM-dd HH:mm} UTC";
        if (lowestDeg < 0)
            return [$"The field is below the horizon {when} (altitude {lowestDeg:0.0}°)."];

        var warnings = new List<string>();
        if (lowestDeg < telescope.Site.MinAltitudeDeg)
        {
            warnings.Add(
                $"The field is too low {when}: altitude {lowestDeg:0.0}°, under the limit of {telescope.Site.MinAltitudeDeg:0.#}°.");
        }

        // Differential refraction grows with distance from the centre, so the rim drifts furthest.
        var rim = Enumerable.Range(0, RimPoints)
            .Select(point => Vec2.FromDegrees(360.0 * point / RimPoints) * plateRadiusMm)
            .Select(placeMm => (PlaceMm: placeMm, Sky: start.ToSky(placeMm)))
            .Select(point => new PlateTarget(new Target("rim", point.Sky.RaDeg, point.Sky.DecDeg), point.PlaceMm))
            .ToList();
        var driftsUm = moments.ConvertAll(moment => DriftUm(rim, PlateProjection.Observed(raDeg, decDeg, moment, telescope)));
        if (driftsUm.FindIndex(driftUm => driftUm > toleranceUm) is > 0 and var step)
        {
            var reachedS = exposureS / Steps * (step - (driftsUm[step] - toleranceUm) / (driftsUm[step] - driftsUm[step - 1]));
            warnings.Add(
                $"Targets at the edge of the plate drift by up to {driftsUm.Max():0.0} µm during the {exposureS:0} s exposure, and pass "
                + $"the tolerance of {toleranceUm:0.#} µm after {reachedS:0} s. Split the exposure and tweak the fibres in between.");
        }

        return warnings;
    }

    private static double DriftUm(List<PlateTarget> rim, PlateProjection later) =>
        1000 * rim.Max(point => later.ToPlate(point.Target)?.DistanceTo(point.PositionMm) ?? double.PositiveInfinity);
}
