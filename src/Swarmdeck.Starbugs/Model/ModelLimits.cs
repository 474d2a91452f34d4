using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs.Model;

/// <summary>The limits of size on layouts and problems, and the checks that the two share.</summary>
internal static class ModelLimits
{
    public const int MostRobots = 20_000;
    public const int LongestId = 64;
    public const double FarthestMm = 5000;

    /// <summary>Pairs of bugs that can meet. Work and memory grow with this; TAIPAN has about 17,000.</summary>
    public const int MostPairs = 4_000_000;

    public static void Check<T>(StarbugGeometry? geometry, IReadOnlyList<T>? robots, Func<T, (string Id, Vec2 HomeMm, int Group)> describe)
    {
        if (geometry is null)
            throw new InputException("geometry must not be null.");
        geometry.Validate();
        if (robots is null or { Count: 0 })
            throw new InputException("robots must list at least one robot.");
        if (robots.Count > MostRobots)
            throw new InputTooLargeException($"robots must list at most {MostRobots} robots, not {robots.Count}.");

        var seen = new Dictionary<string, int>();
        var homes = new Vec2[robots.Count];
        for (var index = 0; index < robots.Count; index++)
        {
            if (robots[index] is not { } robot)
                throw new InputException($"robots[{index}] must not be null.");

            var (id, home, group) = describe(robot);
            Require.Text(id, LongestId, $"robots[{index}].id");
            if (!seen.TryAdd(id, index))
                throw new InputException($"robots[{index}].id '{id}' is already the id of robots[{seen[id]}].");
            CheckPoint(home, id, "homeMm");
            Require.InRange(group, 0, int.MaxValue, $"Robot '{id}': group");
            homes[index] = home;
        }

        CheckPairs(homes, 2 * geometry.PatrolRadiusMm + geometry.SpacingMm);
    }

    public static void CheckPoint(Vec2 point, string robotId, string key)
    {
        if (!(Math.Abs(point.X) <= FarthestMm && Math.Abs(point.Y) <= FarthestMm))
            throw new InputException($"Robot '{robotId}': {key} must be two numbers from {-FarthestMm} to {FarthestMm}, not {point}.");
    }

    private static void CheckPairs(Vec2[] homes, double meetingMm)
    {
        var grid = new PointGrid(homes, meetingMm);
        var near = new List<int>();

        // Each pair is counted from both of its ends, and each home finds itself.
        var ends = 0;
        foreach (var home in homes)
        {
            grid.FindWithin(home, meetingMm, near);
            ends += near.Count - 1;
            if (ends > 2 * MostPairs)
                throw new InputTooLargeException($"More than {MostPairs} pairs of robots can meet. Check patrolRadiusMm and homeMm.");
        }
    }
}
