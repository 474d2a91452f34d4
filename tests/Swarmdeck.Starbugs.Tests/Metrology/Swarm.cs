using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Tests.Metrology;

/// <summary>Bugs and their spots, for the tests of metrology.</summary>
internal static class Swarm
{
    public const double PlateRadiusMm = 166.5;
    public const double ToleranceMm = 0.0015;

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

    public static Vec2[] SpotsOf(BugPose pose) => [.. Enumerable.Range(0, TripletShape.Fibres).Select(fibre => Shape.At(pose)[fibre])];

    public static Vec2[] TiltedSpotsOf(BugPose pose, double tiltDeg, double towardsDeg)
    {
        var towards = Vec2.FromDegrees(towardsDeg);
        var shrink = 1 - Vec2.FromDegrees(tiltDeg).X;
        return Array.ConvertAll(SpotsOf(pose), spot => spot - towards * (shrink * towards.Dot(spot - pose.CentreMm)));
    }

    public static BugIdentifier IdentifierOf(int bugs) => new([.. Enumerable.Repeat(Shape, bugs)], ToleranceMm);

    public static Sighting[] Track(IEnumerable<Vec2> spots, params BugPose[] expected)
    {
        var sightings = new Sighting[expected.Length];
        TripletShape[] shapes = [.. expected.Select(_ => Shape)];
        new BugTracker().Match([.. spots], shapes, [.. expected.Select(pose => (BugPose?)pose)], ToleranceMm, sightings);
        return sightings;
    }

    public static bool IsAt(this BugPose pose, BugPose truth) =>
        pose.CentreMm.DistanceTo(truth.CentreMm) < 1e-6 && TripletFit.TurnDeg(pose, truth) < 1e-4;
}
