using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Simulation;

/// <summary>A made-up catalogue for demos, scenarios and benchmarks: galaxies in a box of the sky, some of them in clusters.</summary>
public sealed record GeneratedSurvey(double RaDeg, double DecDeg, double WidthDeg, double HeightDeg)
{
    // Chosen so that a survey has both crowded and empty parts; they are not taken from any real one.
    private const double ClusteredShare = 0.3;
    private const int GalaxiesPerCluster = 60;
    private const double LeastClusterDeg = 0.15;
    private const double MostClusterDeg = 0.8;

    /// <summary>Priorities from 1 to 5, each as often as it is listed.</summary>
    private static readonly int[] Priorities = [1, 1, 1, 1, 2, 2, 2, 3, 4, 5];

    public List<Target> Targets(int count, int seed)
    {
        var random = new Random(seed);
        var clusters = Enumerable.Range(0, Math.Max(1, (int)(ClusteredShare * count / GalaxiesPerCluster)))
            .Select(_ => (Centre: Anywhere(random), SigmaDeg: double.Lerp(LeastClusterDeg, MostClusterDeg, random.NextDouble())))
            .ToList();
        var targets = new List<Target>(count);
        for (var number = 1; number <= count; number++)
        {
            var (centre, sigmaDeg) = clusters[random.Next(clusters.Count)];
            var (raDeg, decDeg) = random.NextDouble() < ClusteredShare ? Near(centre, sigmaDeg, random) : Anywhere(random);
            targets.Add(new Target($"G{number}", Math.Round(raDeg, 6), Math.Round(decDeg, 6))
            {
                Priority = Priorities[random.Next(Priorities.Length)],
            });
        }

        return targets;
    }

    private static (double RaDeg, double DecDeg) Near((double RaDeg, double DecDeg) centre, double sigmaDeg, Random random)
    {
        var step = Gaussian.Scatter(random, double.DegreesToRadians(sigmaDeg));
        var (raDeg, decDeg) = centre;
        return (SkyVector.Towards(raDeg, decDeg) + SkyVector.EastAt(raDeg) * step.X + SkyVector.NorthAt(raDeg, decDeg) * step.Y).Angles;
    }

    /// <summary>Evenly by area.</summary>
    private (double RaDeg, double DecDeg) Anywhere(Random random)
    {
        var sine = double.Lerp(SineOf(DecDeg - HeightDeg / 2), SineOf(DecDeg + HeightDeg / 2), random.NextDouble());
        return (SkyVector.Wrap(RaDeg + WidthDeg * (random.NextDouble() - 0.5)), 180 * double.AsinPi(sine));

        static double SineOf(double decDeg) => double.SinPi(Math.Clamp(decDeg, -90, 90) / 180);
    }
}
