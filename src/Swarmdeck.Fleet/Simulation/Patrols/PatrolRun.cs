using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Patrols;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>Turns a simulated site with a meter on each of its patrols.</summary>
internal sealed class PatrolRun(SiteRun run)
{
    private readonly Dictionary<string, PatrolMeter> meters = [];
    private readonly HashSet<string> stranded = [];

    public List<Patrol> Patrols => run.Dispatch.Patrols.State.Patrols;

    /// <summary>Until no task is open, a condition holds, or some robot time has passed.</summary>
    public async Task TurnAsync(double atMostS, Func<bool>? condition = null, CancellationToken cancellation = default)
    {
        for (var endS = run.Simulator.NowS + atMostS; run.Simulator.NowS < endS && run.Room.Tasks.Open.Count > 0
            && condition?.Invoke() != true;)
        {
            await run.UntilAsync(() => false, Dispatch.PeriodS, cancellation);
            foreach (var patrol in Patrols)
            {
                var id = patrol.Task.Info.Id;
                (meters.GetValueOrDefault(id) ?? (meters[id] = PatrolMeter.For(run))).Observe(patrol, Dispatch.PeriodS);
            }

            if (run.Simulator.LowestBatteryPercent <= 0)
                stranded.UnionWith(run.Fleet.Robots.Select(robot => robot.Id).Where(id => run.Simulator.Truth(id).BatteryPercent <= 0));
        }
    }

    /// <summary>A stranded robot is one whose battery ran flat.</summary>
    public ScenarioOutcome Outcome()
    {
        var totalS = meters.Values.Sum(meter => meter.TotalS);
        var metrics = new Dictionary<string, double>
        {
            ["downtimePercent"] = Percent(meter => meter.DownS),
            ["productivePercent"] = Percent(meter => meter.ProductiveS),
            ["handOverPercent"] = Percent(meter => meter.HandOverS),
            ["heldUpPercent"] = Percent(meter => meter.HeldUpS),
            ["totalTimeS"] = Math.Round(totalS / Math.Max(1, meters.Count), 2),
            ["handoffs"] = meters.Values.Sum(meter => meter.Handoffs),
            ["strandedRobots"] = stranded.Count,
            ["collisions"] = run.Simulator.Collisions,
            ["lowestBatteryPercent"] = Math.Round(run.Simulator.LowestBatteryPercent, 1),
            ["skippedPoints"] = run.Alarms.Count(alarm => alarm.Code == "patrolPointSkipped"),
            ["gapWarnings"] = run.Alarms.Count(alarm => alarm.Code == "patrolGap"),
            ["refusedPlans"] = run.Alarms.Count(alarm => alarm.Code == "unsafeRoutes"),
        };
        return new ScenarioOutcome(metrics,
            stranded.Count + run.Simulator.Collisions == 0 && run.Tasks.Values.All(task => task.State == TaskState.Succeeded));

        double Percent(Func<PatrolMeter, double> seconds) => Math.Round(100 * meters.Values.Sum(seconds) / Math.Max(1, totalS), 3);
    }
}
