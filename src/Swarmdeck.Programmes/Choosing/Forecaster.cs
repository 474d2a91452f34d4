using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Nights;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>Estimates when a programme will be finished, by spending each half hour of darkness on the region that needs most.</summary>
internal static class Forecaster
{
    private const double StepS = 1800;
    private const int MostYears = 10;

    /// <summary>Regions are about an hour of right ascension wide.</summary>
    private const double RegionDeg = 15;

    /// <summary>With nothing else to go by, a field is taken to fill this share of its science fibres. It is an assumption.</summary>
    private const double UsualFill = 0.6;

    /// <summary>About a night's worth tell what fields now yield.</summary>
    public const int RecentExposures = 30;

    /// <param name="recent">The programme's last exposures.</param>
    public static ProgrammeForecast Of(
        Chooser chooser, SiteReach reach, List<ProgrammeExposure> recent, DateTime from, double exposureS, double badWeatherShare)
    {
        var remaining = chooser.Remaining;
        var cells = remaining.Cells.FindAll(
            cell => cell.Centroid.Angles.DecDeg is var decDeg && decDeg >= reach.MinDecDeg && decDeg <= reach.MaxDecDeg);
        if (remaining.Programme.Finished || cells.Count == 0)
            return new ProgrammeForecast(0, "Nothing remains that this instrument can observe.", from);

        var visits = cells.Sum(cell => cell.VisitsOf(exposureS));
        var (fields, basis) = FieldsFor(visits, chooser, recent);
        var grid = new SkyGrid(RegionDeg);
        var regions = cells.GroupBy(cell => grid.CellOf(cell.Centroid.Angles.RaDeg, cell.Centroid.Angles.DecDeg)).ToList();
        var centres = regions.ConvertAll(region => CentreOf(region, chooser));
        var neededS = regions.ConvertAll(region =>
            fields * region.Sum(cell => cell.VisitsOf(exposureS)) / visits * (exposureS + Overheads.BetweenS(RegionDeg)));
        return new ProgrammeForecast(fields, basis, Finish(centres, neededS, chooser.Limits, from, 1 - badWeatherShare));
    }

    private static (int Fields, string Basis) FieldsFor(double visits, Chooser chooser, List<ProgrammeExposure> recent)
    {
        const string Caveat = "The last targets, and crowded ones, take more.";
        var tiles = chooser.Remaining.Tiles.Count;
        if (tiles * (double)chooser.Rules.Capacity >= visits)
            return (tiles, "The fields of its tiling that are not yet observed, which reach that tiling's completeness.");

        if (recent.Sum(exposure => exposure.Credited) is var credited and > 0)
        {
            var yield = (double)credited / recent.Count;
            return (Count(yield), $"Each field gives {yield:0} targets an exposure, as its last {recent.Count} did. {Caveat}");
        }

        var assumed = UsualFill * chooser.Rules.Capacity;
        return (Count(assumed), $"Each field is assumed to give {assumed:0} targets an exposure. A tiling gives a better figure.");

        int Count(double perField) => (int)Math.Min(int.MaxValue, Math.Ceiling(visits / perField));
    }

    private static SkyVector CentreOf(IEnumerable<OpenCell> region, Chooser chooser)
    {
        var (raDeg, decDeg) = region.Select(cell => cell.Centroid * cell.Open).Aggregate((sum, one) => sum + one).Angles;
        return SkyVector.Towards(raDeg, chooser.Limits.Inward(decDeg, chooser.Rules.RadiusDeg));
    }

    private static DateTime? Finish(List<SkyVector> centres, List<double> neededS, SkyLimits limits, DateTime from, double clearShare)
    {
        var leastSine = double.SinPi(limits.MinAltitudeDeg / 180);
        var mostMoonCosine = double.CosPi(limits.MinMoonSeparationDeg / 180);
        var open = Enumerable.Range(0, centres.Count).ToList();
        for (var time = from; time < from.AddYears(MostYears) && time.Year < FibreLimits.LastYear; time = time.AddSeconds(StepS))
        {
            var sky = new SunAndMoon(time.AddSeconds(StepS / 2), limits.Site);
            if (!limits.IsDark(sky))
                continue;

            var isMoonUp = sky.MoonAltitudeDeg > 0;
            var leftS = StepS * clearShare;
            var up = open.Where(one => sky.Up.Dot(centres[one]) >= leastSine && !(isMoonUp && sky.Moon.Dot(centres[one]) > mostMoonCosine));
            foreach (var region in up.OrderByDescending(one => neededS[one]).TakeWhile(_ => leftS > 0))
            {
                var spentS = Math.Min(leftS, neededS[region]);
                neededS[region] -= spentS;
                leftS -= spentS;
            }

            open.RemoveAll(one => neededS[one] <= 0);
            if (open.Count == 0)
                return time.AddSeconds(StepS);
        }

        return null;
    }
}
