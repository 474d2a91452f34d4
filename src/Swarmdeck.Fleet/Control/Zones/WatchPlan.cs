using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Planning;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>The order in which passages get an operator, made again whenever duty or routes change or a robot is late.</summary>
internal sealed class WatchPlan(FleetState fleet)
{
    /// <summary>Being this far behind counts as late, and only a change of duty replans more often.</summary>
    private const double SlackS = 3;

    /// <summary>Annealing costs the cube of the passages, so more than this many get the planner's first schedule.</summary>
    private const int MostAnnealed = 12;

    private Dictionary<FleetRobot, Turns> turns = [];
    private Task<Dictionary<FleetRobot, Turns>>? planning;
    private HashSet<string> plannedWith = [];

    public double? MadeS { get; private set; }

    public string? MadeFor { get; private set; }

    /// <summary>When one of a robot's passages should begin; null if the plan knows nothing of its present route.</summary>
    public double? StartS(Outlook outlook, int passage) =>
        turns.TryGetValue(outlook.Robot, out var own) && own.Target == outlook.Robot.Target && own.StartsS.Length == outlook.Passages
            ? own.StartsS[passage]
            : null;

    public void Review(List<Outlook> outlooks, List<string> available)
    {
        var needy = outlooks.FindAll(outlook => outlook.Passages > 0);
        if (planning is null && needy.Count > 0 && available.Count > 0 && ReasonToPlan(needy, available) is { } reason)
        {
            MadeS = fleet.NowS;
            MadeFor = reason;
            plannedWith = [.. available];
            planning = Begin(needy, available.Count);
        }

        if (planning is { IsCompleted: true } done)
        {
            turns = done.GetAwaiter().GetResult();
            planning = null;
        }
    }

    private string? ReasonToPlan(List<Outlook> needy, List<string> available) =>
        !plannedWith.SetEquals(available) ? "the operators changed"
        : fleet.NowS < MadeS + SlackS ? null
        : needy.Find(outlook => StartS(outlook, 0) is null) is { } rerouted ? $"{rerouted.Robot.Id} has a new route"
        : needy.Find(IsLate) is { } late ? $"{late.Robot.Id} is late"
        : null;

    private bool IsLate(Outlook outlook) =>
        fleet.NowS + outlook.Stretches.Sum(stretch => stretch.DurationS) > turns[outlook.Robot].FinishS + SlackS;

    private Task<Dictionary<FleetRobot, Turns>> Begin(List<Outlook> needy, int operators)
    {
        var nowS = fleet.NowS;
        var overheadS = fleet.Setup.Supervision.HandoverS + fleet.Setup.Supervision.MarginS;
        var robots = needy.ConvertAll(outlook => (outlook.Robot, outlook.Robot.Target));
        var routes = needy.ConvertAll(outlook =>
            new FixedRoute([.. outlook.Stretches.Select(stretch => new Leg(stretch.DurationS, stretch.Zone is not null))]));
        var limit = needy.Sum(outlook => outlook.Passages) > MostAnnealed ? TimeSpan.Zero : (TimeSpan?)null;
        var budget = new PlanningBudget(TimeLimit: limit, Cancellation: fleet.Shutdown);
        return fleet.Think(() =>
        {
            var schedule = new SupervisionPlanner().Schedule(routes, operators, overheadS, budget)!;
            return robots.Zip(routes, schedule.StartsS).ToDictionary(one => one.First.Robot, one => new Turns(
                one.First.Target,
                [.. one.Third.Where((_, leg) => one.Second.Legs[leg].Supervised).Select(startS => nowS + startS)],
                nowS + one.Third[^1] + one.Second.Legs[^1].DurationS));
        });
    }

    private sealed record Turns(int Target, double[] StartsS, double FinishS);
}
