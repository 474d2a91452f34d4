using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Orbit.Model;

/// <summary>The rules that tie one of an orbit installation's settings to another.</summary>
internal static class SettingsRules
{
    /// <summary>With less room than this many errors of range, the locator would seldom be confident.</summary>
    private const double LeastMaxErrorInSigmas = 3;

    /// <param name="at">What comes before each key in a message: "settings." in a spec, and nothing in a scenario file.</param>
    public static void Check(OrbitSettings settings, string at)
    {
        CheckObjects(settings, at);
        foreach (var (index, beacon) in (settings.Beacons ?? []).Index())
            RequireStill(beacon, $"{at}beacons[{index}]");
        RequireStill(settings.Start, $"{at}start");
        RequireStill(settings.DropPoint, $"{at}dropPoint");

        var leastMaxErrorM = LeastMaxErrorInSigmas * settings.Noise.RangeM;
        Require.InRange(settings.Locator.MaxErrorM, leastMaxErrorM, 1e5, $"{at}locator.maxErrorM, at least 3 times noise.rangeM,");

        var executor = settings.Executor;
        if (executor.ReachM is { } reachM)
            Require.InRange(reachM, 1, settings.GrabDistanceM, $"{at}executor.reachM");
        Require.InRange(executor.SafetyDistanceM, settings.CollisionDistanceM, 1e6, $"{at}executor.safetyDistanceM");
        Require.InRange(executor.FieldRadiusM, executor.SafetyDistanceM, 1e7, $"{at}executor.fieldRadiusM");
    }

    public static void RequireDistinctIds(IReadOnlyList<SpaceObject> objects, string key)
    {
        var ids = new HashSet<string>();
        foreach (var (index, one) in objects.Index())
        {
            if (!ids.Add(one.Id))
                throw new InputException($"{key}[{index}].id '{one.Id}' is used a second time.");
        }
    }

    /// <summary>Listed objects replace the counts, so the limits fall on whichever is used.</summary>
    private static void CheckObjects(OrbitSettings settings, string at)
    {
        var listed = settings.Objects;
        var targets = listed?.Count(one => !one.Obstacle) ?? settings.Targets;
        var obstacles = listed?.Count(one => one.Obstacle) ?? settings.Obstacles ?? 0;
        Require.InRange(targets, 0, OrbitSettings.MostTargets, $"The number of {at}targets");
        Require.InRange(obstacles, 0, OrbitSettings.MostObstacles, $"The number of {at}obstacles");
        RequireDistinctIds(listed ?? [], $"{at}objects");
    }

    private static void RequireStill(LinearOrbit place, string key)
    {
        if (place is not { RadialMPerS: 0, PolarDegPerS: 0, AzimuthDegPerS: 0 })
            throw new InputException($"{key} cannot move: leave out its rates.");
    }
}
