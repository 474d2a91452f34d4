using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>Where a simulated world's beacons are.</summary>
internal static class Beacons
{
    /// <summary>Twice as far out as the generated objects, so that the nearest few lie on different sides of the collector.</summary>
    private const double RadiusM = 300_000;

    public static IReadOnlyList<Vec3> BeaconsM(this OrbitSettings settings) => settings.Beacons is { } given
        ? [.. given.Select(beacon => beacon.At(0))]
        : [.. IcosahedronCorners().Select(corner => RadiusM * corner.Unit)];

    /// <summary>The corners of three golden rectangles that stand at right angles.</summary>
    private static IEnumerable<Vec3> IcosahedronCorners()
    {
        var golden = (1 + Math.Sqrt(5)) / 2;
        foreach (var shorter in new double[] { -1, 1 })
        {
            foreach (var longer in new[] { -golden, golden })
            {
                yield return new Vec3(0, shorter, longer);
                yield return new Vec3(shorter, longer, 0);
                yield return new Vec3(longer, 0, shorter);
            }
        }
    }
}
