using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// A first plan for a crowd in lockstep that is too dense to route one by one. One core looks for any plan while the other foresees the
/// <see cref="Congestion"/>. Then both look for plans that steer round that, and the cheapest is kept.
/// </summary>
internal sealed class CrowdPlanner(TrafficProblem problem, Allowance allowance)
{
    // Shares of a time limit: until when any plan is looked for, the congestion is worked out, and better plans are looked for. The
    // rest is left for a partial plan, or for improving the best.
    private const double AnyPlanShare = 0.8;
    private const double CongestionShare = 0.7;
    private const double BetterPlanShare = 0.55;

    // Tries at any plan: those that are made however short the time limit is, and those that are made without one.
    private const int FewestTries = 3;
    private const int MostTries = 12;

    /// <summary>More tries than this on each core seldom find a better plan.</summary>
    private const int MostGuidedTries = 4;

    // A search that has not ended after some times the longest trip has robots going round in circles, and a fresh one does better. Each
    // is given longer than the last.
    private const int StepsPerLongestTrip = 4;
    private const double GrowthOfSteps = 1.3;

    /// <summary>Every state is kept, with 12 bytes for each robot, so a search is held to about this many robots' places.</summary>
    private const int MostPlaces = 10_000_000;

    /// <summary>What a state costs beside its robots' places, in the same unit.</summary>
    private const int PlacesPerState = 20;

    /// <summary>A limit of zero asks for the first plan, however long that takes.</summary>
    private readonly bool hasTime = allowance.Remainder.TimeLimit > TimeSpan.Zero || allowance.IsOverdue;

    /// <summary>Null if none was found.</summary>
    public int[][]? Find(Random random)
    {
        var otherRandom = new Random(random.Next());
        if (allowance.IsTimed && !hasTime)
            return FindAny(random);

        int[][]? best = null;
        float[][]? costs = null;
        var congestion = new Congestion(problem);
        allowance.OnTwoCores(() => best = FindAny(random), () => costs = congestion.CostsToGoals(() => IsPast(CongestionShare)));
        if (best is null || costs is null)
            return best;

        int[][]? otherBest = null;
        var first = best;
        allowance.OnTwoCores(() => best = FindBetter(first, costs, random), () => otherBest = FindBetter(first, costs, otherRandom));
        return CostOf(otherBest!) < CostOf(best) ? otherBest : best;
    }

    private static long CostOf(int[][] paths) => paths.Sum(path => (long)path.Length);

    private bool IsPast(double share)
    {
        allowance.ThrowIfCancelled();
        return hasTime && allowance.SpentShare >= share;
    }

    private int[][]? FindAny(Random random)
    {
        var robots = problem.Travellers;
        var longestTrip = robots.Max(robot => problem.Graph.StepsTo(robot.Goal)[robot.Start]);
        if (longestTrip == TrafficGraph.Unreachable)
            return null;

        var steps = (double)StepsPerLongestTrip * longestTrip + robots.Count;
        var mostSteps = Math.Max(2 * longestTrip, MostPlaces / (robots.Count + PlacesPerState));
        for (var tries = 1; !GivesUp(tries) && (hasTime || tries <= MostTries); tries++)
        {
            // The last try is as thorough as it may be, which solves a small puzzle or shows that it has no solution.
            var search = new LockstepSearch(problem, costsToGoals: null, random);
            var paths = search.Find(tries >= MostTries ? mostSteps : (int)Math.Min(steps, mostSteps), () => GivesUp(tries));
            if (paths is not null || search.IsExhausted)
                return paths;
            steps *= GrowthOfSteps;
        }
        return null;

        bool GivesUp(int tries) => IsPast(AnyPlanShare) && tries > FewestTries;
    }

    private int[][] FindBetter(int[][] best, float[][] costs, Random random)
    {
        var steps = 2 * best.Max(path => path.Length);
        for (var tries = 0; tries == 0 || (tries < MostGuidedTries && !IsPast(BetterPlanShare)); tries++)
        {
            if (new LockstepSearch(problem, costs, random).Find(steps, () => IsPast(1)) is { } paths && CostOf(paths) < CostOf(best))
                best = paths;
        }
        return best;
    }
}
