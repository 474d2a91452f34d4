using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>Runs a simulated site with a meter on each of its patrols.</summary>
internal sealed class PatrolRun(SiteRehearsal run)
{
    private readonly Dictionary<string, PatrolMeter> meters = [];

    /// <summary>The robots whose batteries have run flat.</summary>
    private readonly HashSet<string> stranded = [];

    public List<Patrol> Patrols => run.Dispatch.Patrols.State.Patrols;

    /// <summary>Until no task is open, a condition holds, or some robot time has passed.</summary>
    public async Task RunAsync(double atMostS, Func<bool>? condition = null, CancellationToken cancellation = default)
    {
        var endS = run.Simulator.NowS + atMostS;
        while (run.Simulator.NowS < endS && run.HasOpenTasks && condition?.Invoke() != true)
        {
            await run.PassAsync(Dispatch.PeriodS, cancellation);
            foreach (var patrol in Patrols)
                MeterOf(patrol).Observe(patrol, Dispatch.PeriodS);
            if (run.Simulator.LowestBatteryPercent <= 0)
                stranded.UnionWith(run.Fleet.Robots.Select(robot => robot.Id).Where(id => run.Simulator.Truth(id).BatteryPercent <= 0));
        }
    }

    /// <param name="more">A scenario's own metrics.</param>
    public ScenarioOutcome Outcome(params (string Name, double Value)[] more)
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
            ["skippedPoints"] = run.Store.TimesRaised(AlarmCodes.PatrolPointSkipped),
            ["gapWarnings"] = run.Store.TimesRaised(AlarmCodes.PatrolGap),
            ["refusedPlans"] = run.Store.TimesRaised(AlarmCodes.UnsafeRoutes),
        };
        foreach (var (name, value) in more)
            metrics[name] = value;

        var allSucceeded = run.Store.Tasks.Values.All(task => task.State == TaskState.Succeeded);
        return new ScenarioOutcome(metrics, allSucceeded && stranded.Count == 0 && run.Simulator.Collisions == 0);

        double Percent(Func<PatrolMeter, double> seconds) => Math.Round(100 * meters.Values.Sum(seconds) / Math.Max(1, totalS), 3);
    }

    private PatrolMeter MeterOf(Patrol patrol)
    {
        if (!meters.TryGetValue(patrol.Task.Info.Id, out var meter))
        {
            meter = new PatrolMeter(run.Simulator, PatrolMap.RangeM(run.Fleet.Map));
            meters.Add(patrol.Task.Info.Id, meter);
        }
        return meter;
    }
}
