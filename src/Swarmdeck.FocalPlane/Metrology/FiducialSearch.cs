using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Finds the plate with no earlier frame to go by: takes two spots for two fiducials and counts the others that agree.</summary>
internal static class FiducialSearch
{
    // How far from rest the plate is looked for, as a share of its radius: at TAIPAN's size 21 mm, or 7 degrees.
    private const double Reach = 0.12;

    // The plate's distance is known far better than its place, so a pair of spots that implies a change of this share is wrong.
    private const double MostDistanceChange = Reach / 4;

    // A pose that this share of the fiducials agrees with is the plate's, and the search ends.
    private const double ConvincingShare = 0.9;

    // More pairs would find a plate with more fiducials dark, and take longer to give up on a frame that has none.
    private const int PartnersOfEach = 6;
    private const int MostPairs = 120;

    /// <summary>The untilted pose that puts the most fiducials within the gate of a spot.</summary>
    public static PlatePose? Find(PlatePose rest, ReadOnlySpan<Vec2> rays, Vec2[] fiducialsMm, double gateMm)
    {
        var atRest = new PlateProjection(rest);
        var allRays = Array.FindAll(rays.ToArray(), ray => double.IsFinite(ray.LengthSquared));
        var reach = Reach * fiducialsMm.Max(fiducial => fiducial.Length) / rest.DistanceMm;
        var grid = new PointGrid(allRays, gateMm / rest.DistanceMm);
        var candidates = Array.ConvertAll(fiducialsMm, fiducial => grid.Within(atRest.RayOf(fiducial), reach));
        var near = new List<int>();

        // The two that a pose is made from always agree with it.
        PlatePose? best = null;
        var mostAgreeing = 2;
        foreach (var (first, second) in FarPairs(fiducialsMm))
        {
            foreach (var (a, b) in candidates[first].SelectMany(a => candidates[second].Select(b => (a, b))))
            {
                var pose = PoseFit.FaceOn([new(fiducialsMm[first], allRays[a]), new(fiducialsMm[second], allRays[b])]);
                var isPlausible = Math.Abs(pose.DistanceMm / rest.DistanceMm - 1) < MostDistanceChange;
                var agreeing = isPlausible ? CountAgreeing(pose, toBeat: mostAgreeing) : 0;
                if (agreeing > mostAgreeing)
                {
                    best = pose;
                    mostAgreeing = agreeing;
                }
            }

            if (mostAgreeing > ConvincingShare * fiducialsMm.Length)
                break;
        }

        return best;

        // Counts down, so that it can stop as soon as the pose cannot win.
        int CountAgreeing(PlatePose pose, int toBeat)
        {
            var projection = new PlateProjection(pose);
            var atMost = fiducialsMm.Length;
            for (var k = 0; k < fiducialsMm.Length && atMost > toBeat; k++)
            {
                grid.FindWithin(projection.RayOf(fiducialsMm[k]), gateMm / pose.DistanceMm, near);
                if (near.Count == 0)
                    atMost--;
            }

            return atMost;
        }
    }

    /// <summary>Each fiducial with several of those far from it, so that some pair is whole even when many are dark.</summary>
    private static IEnumerable<(int First, int Second)> FarPairs(Vec2[] fiducialsMm)
    {
        var all = Enumerable.Range(0, fiducialsMm.Length);
        var ranks = Enumerable.Range(0, Math.Min(PartnersOfEach, fiducialsMm.Length - 1));
        return ranks.SelectMany(rank => all.Select(first => (first, Furthest(first, rank)))).Take(MostPairs);

        int Furthest(int from, int rank) =>
            all.OrderByDescending(other => fiducialsMm[other].DistanceTo(fiducialsMm[from])).ElementAt(rank);
    }
}
