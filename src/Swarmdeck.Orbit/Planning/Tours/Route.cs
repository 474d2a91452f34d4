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

    public static double LegCost(TourProblem problem, double distanceM, double durationS)
    {
        var tooFast = Math.Max(0, distanceM / durationS - problem.MaxSpeedMPerS);
        var tooShort = Math.Max(0, problem.ShortestLegS - durationS);
        return problem.CostOf(distanceM, durationS) + Penalty * (tooFast + tooShort);
    }

    /// <summary>When the leg to a stop begins.</summary>
    public static double BeginS(double[] timesS, int at) => at > 0 ? timesS[at - 1] : 0;

    /// <summary>How long the leg to a stop takes.</summary>
    public static double DurationS(double[] timesS, int at) => timesS[at] - BeginS(timesS, at);

    /// <summary>The targets in the given order, with a drop whenever the collector is full and one at the end.</summary>
    public static int[] WithDrops(TourProblem problem, IEnumerable<int> order)
    {
        var stops = new List<int>();
        var aboard = problem.Aboard;
        foreach (var target in order)
        {
            if (aboard >= problem.Capacity)
            {
                stops.Add(Drop);
                aboard = 0;
            }

            stops.Add(target);
            aboard++;
        }

        return aboard > 0 ? [.. stops, Drop] : [];
    }
}
