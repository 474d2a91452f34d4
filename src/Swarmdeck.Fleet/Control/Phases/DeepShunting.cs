using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>
/// No step is released while routes are planned, so a plan makes only a brief search for a way through the crowd. Where that fails, a long
/// one is made here while the other robots drive on. Only if it finds a way is the next plan allowed the work to find that too.
/// </summary>
internal sealed class DeepShunting(FleetState fleet)
{
    /// <summary>The share of the usual work that a plan may take for each robot: some ten milliseconds.</summary>
    private const double BriefEffort = 0.025;

    /// <summary>A search gets twice the work after each that fails, up to this many times the usual.</summary>
    private const int MostEffort = 8;

    /// <summary>The pause after a search that found nothing, in which the crowd may change.</summary>
    private const double RestS = 5;

    /// <summary>By robot: the goal to which a way has been found, and with what effort.</summary>
    private readonly Dictionary<FleetRobot, (int Goal, int Effort)> found = [];

    private (PlannerJob<List<Search>> Job, List<Search> Searches)? attempt;
    private int effort = 1;
    private double restsUntilS = double.NegativeInfinity;

    /// <summary>Whether a search has ended that makes another plan worth while.</summary>
    public bool HasFoundWay => found.Count > 0;

    public double EffortFor(FleetRobot robot) =>
        found.TryGetValue(robot, out var way) && way.Goal == robot.Target ? way.Effort : BriefEffort;

    /// <summary>A plan has been begun. Only that one is allowed more work, in case the crowd has changed.</summary>
    public void Forget() => found.Clear();

    /// <summary>Takes in a plan that has been adopted.</summary>
    /// <param name="unshunted">The robots that it left without a way through the crowd.</param>
    public void Follow(TrafficProblem problem, List<FleetRobot> robots, int[][] paths, List<int> unshunted)
    {
        if (unshunted.Count == 0)
            effort = 1;
        if (unshunted.Count == 0 || attempt is not null || fleet.NowS < restsUntilS)
            return;

        var ends = Array.ConvertAll(paths, path => path[^1]);
        var searches = unshunted.ConvertAll(index => SearchFor(robots[index], index, problem.Travellers[index]));
        attempt = (fleet.Planners.Start("ways through the crowd", Succeeding, fleet.Ending), searches);

        List<Search> Succeeding(CancellationToken cancellation) =>
            searches.FindAll(one => ShuntingSearch.Find(problem, ends, one.Index, one.Goal, one.Effort, cancellation) is not null);
    }

    public void TakeAnswer()
    {
        if (attempt is not { Job.IsDone: true } finished)
            return;

        attempt = null;
        var successes = finished.Job.TakeAnswer() ?? [];
        foreach (var search in successes)
            found[search.Robot] = (search.Goal, search.Effort);
        if (successes.Count < finished.Searches.Count)
            effort = Math.Min(MostEffort, 2 * effort);
        if (successes.Count == 0)
            restsUntilS = fleet.NowS + RestS;
    }

    /// <summary>A robot that is in no hurry never gets more than the usual work.</summary>
    private Search SearchFor(FleetRobot robot, int index, Traveller traveller) =>
        new(robot, index, traveller.Goal, traveller.Stay == Stay.Yielding ? 1 : effort);

    private sealed record Search(FleetRobot Robot, int Index, int Goal, int Effort);
}
