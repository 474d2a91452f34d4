using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Says what would spoil an exposure of a field.</summary>
internal static class ObservingCheck
{
    // An exposure is sampled at this many steps of time, and the plate at this many places round its rim. Drift is smooth in both.
    private const int Steps = 24;
    private const int RimPoints = 16;

    /// <summary>The observed altitude of a field's centre.</summary>
    public static double AltitudeDeg(double raDeg, double decDeg, DateTime timeUtc, Telescope telescope) =>
        new ObservedSky(timeUtc, telescope).AltitudeDeg(SkyVector.Towards(raDeg, decDeg));

    /// <summary>For fibres that are placed for <paramref name="timeUtc"/>, when the exposure starts. Empty if all is well.</summary>
    public static IReadOnlyList<string> Warnings(
        double raDeg, double decDeg, DateTime timeUtc, double exposureS, Telescope telescope, double plateRadiusMm, double toleranceUm)
    {
        Require.InRange(exposureS, 0, FibreLimits.LongestExposureS, "exposureS");
        Require.InRange(timeUtc.Year, FibreLimits.FirstYear, FibreLimits.LastYear, "The year of the observation");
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

        var rim = RimTargets(start, plateRadiusMm);
        var driftsUm = moments.ConvertAll(moment => DriftUm(rim, PlateProjection.Observed(raDeg, decDeg, moment, telescope)));
        if (DriftWarning(driftsUm, exposureS, toleranceUm) is { } drift)
            warnings.Add(drift);
        return warnings;
    }

    /// <summary>Differential refraction grows with distance from the centre, so targets on the rim drift furthest.</summary>
    private static List<PlateTarget> RimTargets(PlateProjection projection, double plateRadiusMm)
    {
        var rim = new List<PlateTarget>();
        for (var point = 0; point < RimPoints; point++)
        {
            var placeMm = Vec2.FromDegrees(360.0 * point / RimPoints) * plateRadiusMm;
            var (raDeg, decDeg) = projection.ToSky(placeMm);
            rim.Add(new PlateTarget(new Target("rim", raDeg, decDeg), placeMm));
        }

        return rim;
    }

    private static double DriftUm(List<PlateTarget> rim, PlateProjection later) =>
        1000 * rim.Max(point => later.ToPlate(point.Target)?.DistanceTo(point.PositionMm) ?? double.PositiveInfinity);

    /// <param name="driftsUm">At each step of the exposure, from its start.</param>
    private static string? DriftWarning(List<double> driftsUm, double exposureS, double toleranceUm)
    {
        var step = driftsUm.FindIndex(driftUm => driftUm > toleranceUm);
        if (step <= 0)
            return null;

        var overshootSteps = (driftsUm[step] - toleranceUm) / (driftsUm[step] - driftsUm[step - 1]);
        var reachedS = exposureS / Steps * (step - overshootSteps);
        return $"Targets at the edge of the plate drift by up to {driftsUm.Max():0.0} µm during the {exposureS:0} s exposure, and pass "
            + $"the tolerance of {toleranceUm:0.#} µm after {reachedS:0} s. Split the exposure and tweak the fibres in between.";
    }
}
