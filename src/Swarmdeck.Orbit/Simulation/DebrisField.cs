using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>
/// Generates a world at the scale of the thesis's logs: objects about 150 km from the centre that move at some metres a second. Halfway
/// through the horizon all lie within one patch of sky around the drop point, so obstacles stand in the way of the targets.
/// </summary>
internal static class DebrisField
{
    /// <summary>From the drop point to the edge of the patch, in each angle. This and the next four are assumptions.</summary>
    private const double PatchDeg = 30;

    /// <summary>The top of the patch, as a multiple of the drop point's radius.</summary>
    private const double HighestShare = 1.14;

    private const double FastestDegPerS = 0.004;
    private const double FastestRadialMPerS = 0.3;
    private const double StillObstaclesPercent = 20;

    /// <summary>For one obstacle, before the settings are judged to leave no room for it.</summary>
    private const int MostDraws = 1000;

    /// <summary>Paths are compared at this many steps through the horizon, which is every 50 s of the default.</summary>
    private const int Steps = 216;

    /// <summary>An obstacle is in the way within this multiple of the safety distance, as the collector keeps a margin too.</summary>
    private const double ClearanceShare = 1.25;

    /// <summary>A target is reachable if no obstacle keeps the collector from it for longer than this.</summary>
    private const double LongestEscortS = 200;

    /// <summary>The collector has this long to find itself before an obstacle comes near its start.</summary>
    private const double GraceS = 600;

    /// <summary>The objects that the settings list or, if they list none, those of a seed.</summary>
    /// <exception cref="InputException">The settings leave no room for the obstacles.</exception>
    public static IReadOnlyList<SpaceObject> ObjectsOf(OrbitSettings settings, int seed) => settings.Objects ?? Generate(settings, seed);

    public static List<SpaceObject> Generate(OrbitSettings settings, int seed)
    {
        var random = new SplitMixRandom(seed, RandomStream.DebrisField);
        var objects = new List<SpaceObject>();
        for (var number = 1; number <= settings.Targets; number++)
            objects.Add(new SpaceObject($"T{number}", Draw(settings, random, appearsAtS: 0)));

        var timesS = Enumerable.Range(0, Steps + 1).Select(step => settings.HorizonS * step / Steps).ToArray();
        var targetPaths = objects.ConvertAll(target => Array.ConvertAll(timesS, target.Orbit.At));
        for (var number = 1; number <= settings.Obstacles; number++)
            objects.Add(new SpaceObject($"O{number}", DrawObstacle(settings, random, timesS, targetPaths)) { Obstacle = true });
        return objects;
    }

    /// <summary>An orbit for an object that appears at some time.</summary>
    public static LinearOrbit Draw(OrbitSettings settings, SplitMixRandom random, double appearsAtS)
    {
        var inPatch = new LinearOrbit
        {
            RadiusM = settings.DropPoint.RadiusM * random.Between(1, HighestShare),
            PolarDeg = settings.DropPoint.PolarDeg + random.Between(-PatchDeg, PatchDeg),
            AzimuthDeg = settings.DropPoint.AzimuthDeg + random.Between(-PatchDeg, PatchDeg),
            RadialMPerS = random.Between(-FastestRadialMPerS, FastestRadialMPerS),
            PolarDegPerS = random.Between(-FastestDegPerS, FastestDegPerS),
            AzimuthDegPerS = random.Between(-FastestDegPerS, FastestDegPerS),
        };
        return inPatch.Delayed(Math.Max(appearsAtS, settings.HorizonS / 2));
    }

    private static LinearOrbit DrawObstacle(OrbitSettings settings, SplitMixRandom random, double[] timesS, List<Vec3[]> targetPaths)
    {
        for (var draw = 0; draw < MostDraws; draw++)
        {
            var orbit = Draw(settings, random, appearsAtS: 0);
            if (random.Chance(StillObstaclesPercent))
                orbit = LinearMotion.StillAt(orbit.At(settings.HorizonS / 2));
            if (LeavesAllReachable(settings, Array.ConvertAll(timesS, orbit.At), timesS, targetPaths))
                return orbit;
        }

        throw new InputException(
            "No obstacle can be placed that leaves the targets reachable. Lower executor.safetyDistanceM, or list the objects.");
    }

    private static bool LeavesAllReachable(OrbitSettings settings, Vec3[] path, double[] timesS, List<Vec3[]> targetPaths)
    {
        var clearM = ClearanceShare * settings.Executor.SafetyDistanceM;
        var startM = settings.Start.At(0);
        var dropM = settings.DropPoint.At(0);
        var stepS = timesS[1];
        var duringGrace = path.TakeWhile((_, step) => timesS[step] < GraceS);
        return path.All(place => place.DistanceTo(dropM) >= clearM)
            && duringGrace.All(place => place.DistanceTo(startM) >= 2 * clearM)
            && targetPaths.TrueForAll(target => StepsNear(target, path, clearM) * stepS <= LongestEscortS);
    }

    private static int StepsNear(Vec3[] one, Vec3[] other, double distanceM)
    {
        var steps = 0;
        for (var step = 0; step < one.Length; step++)
        {
            if ((one[step] - other[step]).LengthSquared < distanceM * distanceM)
                steps++;
        }

        return steps;
    }
}
