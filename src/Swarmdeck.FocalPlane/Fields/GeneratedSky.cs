using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>Made-up fields for demos and scenarios: galaxies, a third of them in clusters, and guide stars.</summary>
public static class GeneratedSky
{
    // Chosen so that a field has both crowded and empty parts; they are not taken from any survey.
    private const int Clusters = 5;
    private const double ClusterWidthsPerRadius = 12;

    /// <summary>Clusters lie within this share of the plate's radius, so that most of each is on the plate.</summary>
    private const double ClusterReachShare = 0.8;

    private const int HighestPriority = 9;

    public static Field Field(
        string id, string name, double raDeg, double decDeg, FocalPlaneSpec spec, int galaxies, int guideStars, int seed)
    {
        var random = new Random(seed);
        var projection = PlateProjection.Gnomonic(raDeg, decDeg, spec.Telescope.Optics);
        var radiusMm = spec.PlateRadiusMm;
        var clustersMm = Enumerable.Range(0, Clusters).Select(_ => Anywhere(random, radiusMm) * ClusterReachShare).ToList();

        var targets = new List<Target>();
        for (var number = 1; number <= galaxies; number++)
        {
            var placeMm = number % 3 == 0
                ? clustersMm[number % Clusters] + Gaussian.Scatter(random) * radiusMm / ClusterWidthsPerRadius
                : Anywhere(random, radiusMm);
            targets.Add(TargetAt($"G{number:0000}", placeMm, projection) with { Priority = random.Next(1, HighestPriority + 1) });
        }

        for (var number = 1; number <= guideStars; number++)
            targets.Add(TargetAt($"S{number:000}", Anywhere(random, radiusMm), projection) with { Role = TargetRole.Guide });

        // A made-up sky has no sources but these, anywhere.
        var field = new Field { Id = id, Name = name, RaDeg = raDeg, DecDeg = decDeg, CoverageDeg = 180 };
        return field with { Targets = targets, TargetCount = targets.Count };
    }

    /// <summary>A field to try an instrument with: overhead at some moment, with a few targets for each robot.</summary>
    public static Field Sample(string id, FocalPlaneSpec spec, int robots, DateTime time, int seed)
    {
        const int GalaxiesPerRobot = 3;
        const int GuideStars = 60;
        var (raDeg, decDeg) = new SunAndMoon(time, spec.Telescope.Site).Zenith;
        var name = $"Sample field {seed} (made up)";
        return Field(id, name, Math.Round(raDeg, 1) % 360, Math.Round(decDeg, 1), spec, GalaxiesPerRobot * robots, GuideStars, seed);
    }

    /// <summary>Evenly over a disc.</summary>
    private static Vec2 Anywhere(Random random, double radiusMm) =>
        Vec2.FromDegrees(360 * random.NextDouble()) * radiusMm * Math.Sqrt(random.NextDouble());

    private static Target TargetAt(string id, Vec2 placeMm, PlateProjection projection)
    {
        var (raDeg, decDeg) = projection.ToSky(placeMm);
        return new Target(id, raDeg, decDeg);
    }
}
