using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Judges a shift of deliveries: that no load is lost, and that no robot collides, deadlocks or runs flat.</summary>
internal sealed class ShiftJudge
{
    /// <summary>Longer than any fault lasts. A robot with work that stands still for this long is counted as deadlocked.</summary>
    private const double DeadlockS = 900;

    private readonly SiteRehearsal run;
    private readonly Dictionary<string, (Vec2 AtM, double SinceS)> standstills;

    /// <summary>By load: each place where it was truly picked up or put down.</summary>
    private readonly Dictionary<string, List<Vec2>> handledAt = [];

    private double longestStandstillS;

    public ShiftJudge(SiteRehearsal run)
    {
        this.run = run;
        standstills = run.Setup.Robots.ToDictionary(robot => robot.Id, robot => (robot.StartM!.Value, 0.0));
        run.Simulator.Handled += (action, atM) => handledAt.ListFor(action.LoadId).Add(atM);
    }

    public void Observe(int second)
    {
        foreach (var robot in run.Fleet.Robots)
        {
            var hasWork = robot.Errand?.Urgency == Urgency.Work;
            if (robot.Report is { } report && (report.PositionM != standstills[robot.Id].AtM || !hasWork))
                standstills[robot.Id] = (report.PositionM, second);
            longestStandstillS = Math.Max(longestStandstillS, second - standstills[robot.Id].SinceS);
        }
    }

    public ScenarioOutcome Outcome(int faults, int kills)
    {
        var simulator = run.Simulator;
        var deliveries = run.Store.Tasks.Values.Where(task => task.Type == FleetTasks.Delivery.Name).ToList();
        var delivered = deliveries.FindAll(task => task.State == TaskState.Succeeded);
        var lost = deliveries.Count(task => !IsAccountedFor(task));
        var deadlocked = longestStandstillS >= DeadlockS;
        var ranFlat = simulator.LowestBatteryPercent <= 0;
        var metrics = new Dictionary<string, double>
        {
            ["robots"] = run.Setup.Robots.Count,
            ["tasks"] = deliveries.Count,
            ["delivered"] = delivered.Count,
            ["cancelled"] = deliveries.Count(task => task.State == TaskState.Cancelled),
            ["deadlinesMet"] = delivered.Count(task => !FleetTasks.Delivery.ResultOf(task)!.Late),
            ["lostTasks"] = lost,
            ["collisions"] = simulator.Collisions,
            ["deadlocks"] = deadlocked ? 1 : 0,
            ["longestStandstillS"] = longestStandstillS,
            ["flatBatteries"] = ranFlat ? 1 : 0,
            ["lowestBatteryPercent"] = Math.Round(simulator.LowestBatteryPercent, 1),
            ["refusedPlans"] = run.Store.TimesRaised(AlarmCodes.UnsafeRoutes),
            ["faults"] = faults,
            ["kills"] = kills,
            ["distanceM"] = Math.Round(simulator.DistanceM),
        };
        if (!simulator.Building.IsEmpty)
            metrics["closedDoorsPassed"] = simulator.Building.ClosedDoorsPassed;

        var isSafe = simulator.Collisions == 0 && simulator.Building.ClosedDoorsPassed == 0;
        return new ScenarioOutcome(metrics, lost == 0 && isSafe && !deadlocked && !ranFlat);
    }

    /// <summary>A delivered load was handled once at each of its ends. A cancelled one was left alone, or put down again.</summary>
    private bool IsAccountedFor(TaskInfo task)
    {
        var request = FleetTasks.Delivery.RequestOf(task);
        return (task.State, handledAt.GetValueOrDefault(task.Id)) switch
        {
            (TaskState.Succeeded, [var from, var to]) =>
                IsAt(from, request.PickupM, request.PickupLevel) && IsAt(to, request.DeliveryM, request.DeliveryLevel),
            (TaskState.Cancelled, null or [_, _]) => true,
            _ => false,
        };
    }

    private bool IsAt(Vec2 place, Vec2? wanted, string? level) =>
        place.DistanceTo(run.Setup.Map.Site.Levels.ToPlane(wanted!.Value, level)) <= run.Setup.Map.SeparationM;
}
