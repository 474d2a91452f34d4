using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>A tour as the planners handle it.</summary>
/// <param name="Stops">Indices of targets, or <see cref="Drop"/>.</param>
/// <param name="Cost">With a penalty for legs that are too fast or too short.</param>
internal sealed record Route(int[] Stops, double[] TimesS, double Cost)
{
    public const int Drop = -1;

    /// <summary>Makes any excess dearer than a detour, yet leaves a slope for a search to follow.</summary>
    private const double Penalty = 100;

    public static Vec3 PlaceOf(TourProblem problem, int stop, double timeS) =>
        stop == Drop ? problem.DropM : problem.Targets[stop].Orbit.At(timeS);

    public static double LegCost(TourProblem problem, double distanceM, double durationS) =>
        problem.CostOf(distanceM, durationS)
        + Penalty * (Math.Max(0, distanceM / durationS - problem.MaxSpeedMPerS) + Math.Max(0, problem.ShortestLegS - durationS));

    /// <summary>The targets in the given order, with a drop whenever the collector is full and one at the end.</summary>
    public static int[] WithDrops(TourProblem problem, IEnumerable<int> order)
    {
        var stops = new List<int>();
        var aboard = problem.Aboard;
        foreach (var target in order)
        {
            if (aboard >= problem.Capacity)
                stops.Add(Drop);
            stops.Add(target);
            aboard = aboard >= problem.Capacity ? 1 : aboard + 1;
        }

        return aboard > 0 ? [.. stops, Drop] : [];
    }
}
