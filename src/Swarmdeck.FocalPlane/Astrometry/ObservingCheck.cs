using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>One exposure of a field, whose fibres are placed for its middle.</summary>
public sealed record Exposure(double RaDeg, double DecDeg, DateTime Start, double LengthS)
{
    public DateTime Middle => Start.AddSeconds(LengthS / 2);
}

/// <param name="Sky">At the exposure's middle, with whatever rules it out at any moment.</param>
/// <param name="Warnings">That obstacle, or else all that would make the exposure poorer.</param>
public sealed record ExposureVerdict(SkyConditions Sky, IReadOnlyList<string> Warnings);

/// <summary>Says what would rule out an exposure of a field, or spoil it.</summary>
public static class ObservingCheck
{
    // An exposure is sampled at this many steps of time, and the plate at this many places round its rim. Drift is smooth in both.
    private const int Steps = 24;
    private const int RimPoints = 16;

    /// <summary>The radius of the Moon's disc, and a degree of glare around it, which is an assumption.</summary>
    public const double MoonGlareDeg = 1.3;

    /// <summary>The observed altitude of a field's centre.</summary>
    public static double AltitudeDeg(double raDeg, double decDeg, DateTime timeUtc, Telescope telescope) =>
        new ObservedSky(timeUtc, telescope).AltitudeDeg(SkyVector.Towards(raDeg, decDeg));

    /// <summary>The sky for a field at one moment. No obstacle is looked for.</summary>
    public static SkyConditions SkyAt(double raDeg, double decDeg, DateTime timeUtc, Telescope telescope)
    {
        var bodies = new SunAndMoon(timeUtc, telescope.Site);
        var altitudeDeg = Math.Round(AltitudeDeg(raDeg, decDeg, timeUtc, telescope), 4);
        return new SkyConditions(
            altitudeDeg,
            bodies.Twilight,
            bodies.SunFrom(raDeg, decDeg),
            bodies.MoonFrom(raDeg, decDeg),
            Math.Round(bodies.MoonLitPercent, 2));
    }

    public static ExposureVerdict Of(Exposure exposure, Telescope telescope, double plateRadiusMm, double toleranceUm)
    {
        Require.InRange(exposure.LengthS, 0, FibreLimits.LongestExposureS, "exposureS");
        Require.InRange(exposure.Start.Year, FibreLimits.FirstYear, FibreLimits.LastYear, "The year of the observation");
        var moments = Enumerable.Range(0, Steps + 1)
            .Select(step => exposure.Start.AddSeconds(exposure.LengthS * step / Steps))
            .Select(time => new Moment(time, SkyAt(exposure.RaDeg, exposure.DecDeg, time, telescope)))
            .ToList();
        var middle = moments[Steps / 2].Sky;

        var fieldRadiusDeg = plateRadiusMm * telescope.Optics.PlateScaleArcsecPerMm / 3600;
        var obstacles = Obstacles(moments, telescope.Site, fieldRadiusDeg).ToList();
        if (obstacles.Count > 0)
            return new ExposureVerdict(middle with { Obstacle = string.Join(' ', obstacles) }, obstacles);

        var warnings = Drawbacks(moments, telescope.Site).ToList();
        if (DriftWarning(DriftsUm(exposure, moments, telescope, plateRadiusMm), exposure.LengthS, toleranceUm) is { } drift)
            warnings.Add(drift);
        return new ExposureVerdict(middle, warnings);
    }

    private static IEnumerable<string> Obstacles(List<Moment> moments, TelescopeSite site, double fieldRadiusDeg)
    {
        if (Lowest(moments) is { Sky.AltitudeDeg: < 0 } lowest)
            yield return $"The field is below the horizon {lowest.When} (altitude {lowest.Sky.AltitudeDeg:0.0}°).";

        var brightest = Brightest(moments);
        if (brightest.Sky.Sun is var sun && sun.AltitudeDeg > site.MaxSunAltitudeDeg)
        {
            yield return $"It is {Words(brightest.Sky.Twilight)} {brightest.When}: the Sun is at an altitude of {sun.AltitudeDeg:0.0}°, "
                + $"over the limit of {site.MaxSunAltitudeDeg:0.#}°, and {sun.SeparationDeg:0.0}° from the field.";
        }

        if (NearestMoon(moments) is { } nearest && nearest.Sky.Moon.SeparationDeg < fieldRadiusDeg + MoonGlareDeg)
            yield return $"The Moon is in the field {nearest.When}, {nearest.Sky.Moon.SeparationDeg:0.0}° from its centre.";
    }

    private static IEnumerable<string> Drawbacks(List<Moment> moments, TelescopeSite site)
    {
        if (Lowest(moments) is var lowest && lowest.Sky.AltitudeDeg < site.MinAltitudeDeg)
        {
            yield return $"The field is too low {lowest.When}: altitude {lowest.Sky.AltitudeDeg:0.0}°, "
                + $"under the limit of {site.MinAltitudeDeg:0.#}°.";
        }

        if (Brightest(moments) is { Sky.Twilight: not Twilight.Night } brightest)
            yield return $"It is {Words(brightest.Sky.Twilight)} {brightest.When}, with the Sun at {brightest.Sky.Sun.AltitudeDeg:0.0}°.";

        if (NearestMoon(moments) is { } nearest && nearest.Sky.Moon.SeparationDeg < site.MinMoonSeparationDeg)
        {
            yield return $"The Moon, {nearest.Sky.MoonLitPercent:0}% lit, is {nearest.Sky.Moon.SeparationDeg:0.0}° from the field "
                + $"{nearest.When}, under the limit of {site.MinMoonSeparationDeg:0.#}°.";
        }
    }

    private static Moment Lowest(List<Moment> moments) => moments.MinBy(moment => moment.Sky.AltitudeDeg)!;

    private static Moment Brightest(List<Moment> moments) => moments.MaxBy(moment => moment.Sky.Sun.AltitudeDeg)!;

    /// <summary>Null if the Moon is down throughout.</summary>
    private static Moment? NearestMoon(List<Moment> moments) =>
        moments.Where(moment => moment.Sky.Moon.AltitudeDeg > 0).MinBy(moment => moment.Sky.Moon.SeparationDeg);

    private static string Words(Twilight twilight) => twilight switch
    {
        Twilight.Day => "daytime",
        Twilight.Night => "too bright",
        _ => $"{twilight} twilight".ToLowerInvariant(),
    };

    /// <summary>
    /// At each moment, how far targets are from fibres placed for the middle. Differential refraction grows with distance from the centre,
    /// so those on the rim drift furthest.
    /// </summary>
    private static List<double> DriftsUm(Exposure exposure, List<Moment> moments, Telescope telescope, double plateRadiusMm)
    {
        var placing = At(exposure.Middle);
        var rim = new List<PlateTarget>();
        for (var point = 0; point < RimPoints; point++)
        {
            var placeMm = Vec2.FromDegrees(360.0 * point / RimPoints) * plateRadiusMm;
            var (raDeg, decDeg) = placing.ToSky(placeMm);
            rim.Add(new PlateTarget(new Target("rim", raDeg, decDeg), placeMm));
        }

        return [.. moments.Select(moment => At(moment.Time)).Select(DriftUm)];

        PlateProjection At(DateTime time) => PlateProjection.Observed(exposure.RaDeg, exposure.DecDeg, time, telescope);

        double DriftUm(PlateProjection then) =>
            1000 * rim.Max(point => then.ToPlate(point.Target)?.DistanceTo(point.PositionMm) ?? double.PositiveInfinity);
    }

    /// <param name="driftsUm">At each step of the exposure; nothing at its middle.</param>
    private static string? DriftWarning(List<double> driftsUm, double exposureS, double toleranceUm)
    {
        const int Middle = Steps / 2;
        var eitherSideUm = Enumerable.Range(0, Middle + 1)
            .Select(step => Math.Max(driftsUm[Middle - step], driftsUm[Middle + step]))
            .ToList();
        var step = eitherSideUm.FindIndex(driftUm => driftUm > toleranceUm);
        if (step <= 0)
            return null;

        var overshootSteps = (eitherSideUm[step] - toleranceUm) / (eitherSideUm[step] - eitherSideUm[step - 1]);
        var longestS = 2 * exposureS / Steps * (step - overshootSteps);
        return $"Targets at the edge of the plate drift by up to {driftsUm.Max():0.0} µm from their places at the middle of the "
            + $"{exposureS:0} s exposure. The tolerance of {toleranceUm:0.#} µm holds for {longestS:0} s: "
            + "split the exposure, and tweak the fibres in between.";
    }

    private sealed record Moment(DateTime Time, SkyConditions Sky)
    {
        public string When => $"at {Time:yyyy-MM-dd HH:mm} UTC";
    }
}
