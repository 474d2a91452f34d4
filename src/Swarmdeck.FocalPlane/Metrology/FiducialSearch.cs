using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Finds the plate with no earlier frame to go by: takes two spots for two fiducials and counts the others that agree.</summary>
internal static class FiducialSearch
{
    // How far from rest the plate is looked for, as a share of its radius: at TAIPAN's size 21 mm, or 7 degrees.
    private const double Reach = 0.12;

    /// <summary>The untilted pose that puts the most fiducials within the gate of a spot.</summary>
    public static PlatePose? Find(PlatePose rest, ReadOnlySpan<Vec2> rays, Vec2[] fiducialsMm, double gateMm)
    {
        var atRest = new PlateProjection(rest);
        var allRays = rays.ToArray().Where(ray => double.IsFinite(ray.LengthSquared)).ToArray();
        var reach = Reach * fiducialsMm.Max(fiducial => fiducial.Length) / rest.DistanceMm;
        var grid = new PointGrid(allRays, gateMm / rest.DistanceMm);
        var candidates = Array.ConvertAll(fiducialsMm, fiducial => grid.Within(atRest.RayOf(fiducial), reach));

        var near = new List<int>();
        (PlatePose? Pose, int Agreeing) best = (null, 2);
        foreach (var (first, second) in FarPairs(fiducialsMm))
        {
            foreach (var (a, b) in candidates[first].SelectMany(a => candidates[second].Select(b => (a, b))))
            {
                var pose = PoseFit.FaceOn([new(fiducialsMm[first], allRays[a]), new(fiducialsMm[second], allRays[b])]);
                if (!(Math.Abs(pose.DistanceMm / rest.DistanceMm - 1) < Reach / 4))
                    continue;

                var projection = new PlateProjection(pose);
                var missing = 0;
                for (var k = 0; k < fiducialsMm.Length && fiducialsMm.Length - missing > best.Agreeing; k++)
                {
                    grid.FindWithin(projection.RayOf(fiducialsMm[k]), gateMm / pose.DistanceMm, near);
                    missing += near.Count == 0 ? 1 : 0;
                }

                if (fiducialsMm.Length - missing > best.Agreeing)
                    best = (pose, fiducialsMm.Length - missing);
            }

            if (best.Agreeing > 0.9 * fiducialsMm.Length)
                break;
        }

        return best.Pose;
    }

    /// <summary>Each fiducial with several of those far from it, so that some pair is whole even when many are dark.</summary>
    private static IEnumerable<(int, int)> FarPairs(Vec2[] fiducialsMm)
    {
        const int Partners = 6, MostPairs = 120;
        var all = Enumerable.Range(0, fiducialsMm.Length).ToArray();
        return Enumerable.Range(0, Math.Min(Partners, all.Length - 1))
            .SelectMany(rank => all.Select(first =>
                (first, all.OrderByDescending(second => fiducialsMm[second].DistanceTo(fiducialsMm[first])).ElementAt(rank))))
            .Take(MostPairs);
    }
}
