using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>Made-up fields for demos and scenarios: galaxies, a third of them in clusters, and guide stars.</summary>
public static class GeneratedSky
{
    private const int Clusters = 5;

    public static Field Field(
        string id, string name, double raDeg, double decDeg, FocalPlaneSpec spec, int galaxies, int guideStars, int seed)
    {
        var random = new Random(seed);
        var sky = PlateProjection.Gnomonic(raDeg, decDeg, spec.Telescope.Optics);
        Vec2 Anywhere() => Vec2.FromDegrees(360 * random.NextDouble()) * spec.PlateRadiusMm * Math.Sqrt(random.NextDouble());
        Vec2 Near(Vec2 centre) => centre + Gaussian.Scatter(random) * spec.PlateRadiusMm / 12;
        Target At(string targetId, Vec2 placeMm) => new(targetId, sky.ToSky(placeMm).RaDeg, sky.ToSky(placeMm).DecDeg);

        var centres = Enumerable.Range(0, Clusters).Select(_ => Anywhere() * 0.8).ToList();
        var targets = Enumerable.Range(1, galaxies)
            .Select(n => At($"G{n:0000}", n % 3 == 0 ? Near(centres[n % Clusters]) : Anywhere()) with { Priority = random.Next(1, 10) })
            .Concat(Enumerable.Range(1, guideStars).Select(n => At($"S{n:000}", Anywhere()) with { Role = TargetRole.Guide }))
            .ToList();
        return new Field { Id = id, Name = name, RaDeg = raDeg, DecDeg = decDeg, Targets = targets, TargetCount = targets.Count };
    }
}
