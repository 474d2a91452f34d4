using Swarmdeck.Core.Input;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>
/// Generates a world at the scale of the thesis's logs: objects about 150 km from the centre that move at some metres a second. Halfway
/// through the horizon all lie within one patch of sky around the drop point, so obstacles stand in the way of the targets.
/// </summary>
internal static class DebrisField
{
    private const double PatchDeg = 30;
    private const double FastestDegPerS = 0.004;
    private const double FastestRadialMPerS = 0.3;
    private const double StillObstaclesPercent = 20;
    private const int MostDraws = 1000;

    /// <summary>A target is reachable if no obstacle keeps the collector from it for longer than this.</summary>
    private const double LongestEscortS = 200;

    /// <summary>The collector has this long to find itself before an obstacle comes near its start.</summary>
    private const double GraceS = 600;

    public static List<SpaceObject> Generate(OrbitSettings settings, int seed)
    {
        var dice = new Dice(seed, stream: 1);
        var targets = Enumerable.Range(1, settings.Targets)
            .Select(number => new SpaceObject($"T{number}", Draw(settings, dice, 0))).ToList();
        var timesS = Enumerable.Range(0, 217).Select(step => settings.HorizonS * step / 216).ToArray();
        var paths = targets.ConvertAll(target => Array.ConvertAll(timesS, target.Orbit.At));
        var obstacles = Enumerable.Range(1, settings.Obstacles ?? 0).Select(number => new SpaceObject($"O{number}", Obstacle(), true));
        return [.. targets, .. obstacles];

        LinearOrbit Obstacle()
        {
            for (var draw = 0; draw < MostDraws; draw++)
            {
                var orbit = Draw(settings, dice, 0);
                orbit = dice.Chance(StillObstaclesPercent) ? LinearOrbit.StillAt(orbit.At(settings.HorizonS / 2)) : orbit;
                if (LeavesAllReachable(Array.ConvertAll(timesS, orbit.At)))
                    return orbit;
            }

            throw new InputException(
                "No obstacle can be placed that leaves the targets reachable. Lower executor.safetyDistanceM, or list the objects.");
        }

        bool LeavesAllReachable(Vec3[] path)
        {
            var clearM = 1.25 * settings.Executor.SafetyDistanceM;
            var startM = settings.Start.At(0);
            var dropM = settings.DropPoint.At(0);
            return path.All(place => place.DistanceTo(dropM) >= clearM)
                && path.TakeWhile((_, step) => timesS[step] < GraceS).All(place => place.DistanceTo(startM) >= 2 * clearM)
                && paths.TrueForAll(target => StepsNear(target, path, clearM) * timesS[1] <= LongestEscortS);
        }
    }

    /// <summary>An orbit for an object that appears at some time.</summary>
    public static LinearOrbit Draw(OrbitSettings settings, Dice dice, double appearsAtS) => new LinearOrbit(
        settings.DropPoint.RadiusM * dice.Between(1, 1.14),
        settings.DropPoint.PolarDeg + dice.Between(-PatchDeg, PatchDeg),
        settings.DropPoint.AzimuthDeg + dice.Between(-PatchDeg, PatchDeg),
        dice.Between(-FastestRadialMPerS, FastestRadialMPerS),
        dice.Between(-FastestDegPerS, FastestDegPerS),
        dice.Between(-FastestDegPerS, FastestDegPerS)).Delayed(Math.Max(appearsAtS, settings.HorizonS / 2));

    private static int StepsNear(Vec3[] one, Vec3[] other, double distanceM)
    {
        var steps = 0;
        for (var step = 0; step < one.Length; step++)
            steps += (one[step] - other[step]).LengthSquared < distanceM * distanceM ? 1 : 0;
        return steps;
    }
}
