using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Tests.Metrology;

/// <summary>Bugs and their spots, for the tests of metrology.</summary>
internal static class Swarm
{
    public const double PlateRadiusMm = 166.5;

    public static TripletShape Shape => TripletShape.Default;

    /// <summary>Random poses out to the rim, as near as touching.</summary>
    public static BugPose[] Scattered(int count, Random random, double radiusMm = PlateRadiusMm)
    {
        var poses = new List<BugPose>();
        while (poses.Count < count)
        {
            var at = Vec2.FromDegrees(360 * random.NextDouble()) * radiusMm * (poses.Count < 8 ? 1 : Math.Sqrt(random.NextDouble()));
            if (poses.All(pose => pose.CentreMm.DistanceTo(at) >= BugGeometry.BodyDiameterMm))
                poses.Add(new BugPose(at, 360 * random.NextDouble() - 180));
        }

        return [.. poses];
    }

    public static Vec2[] SpotsOf(BugPose pose)
    {
        var spots = new Vec2[TripletShape.Fibres];
        Shape.Spots(pose, spots);
        return spots;
    }

    public static Vec2[] TiltedSpotsOf(BugPose pose, double tiltDeg, double towardsDeg)
    {
        var spots = new Vec2[TripletShape.Fibres];
        Shape.TiltedSpots(pose, tiltDeg, towardsDeg, spots);
        return spots;
    }

    public static Sighting[] Track(IEnumerable<Vec2> spots, params BugPose[] expected)
    {
        var sightings = new Sighting[expected.Length];
        new BugTracker(Shape).Match([.. spots], [.. expected.Select(pose => (BugPose?)pose)], sightings);
        return sightings;
    }

    public static bool IsAt(this BugPose pose, BugPose truth) =>
        pose.CentreMm.DistanceTo(truth.CentreMm) < 1e-6 && TripletFit.TurnDeg(pose, truth) < 1e-4;
}
