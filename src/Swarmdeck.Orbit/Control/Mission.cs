using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;

namespace Swarmdeck.Orbit.Control;

/// <summary>The keys of a <c>collect</c> task. Those left out are the installation's.</summary>
internal sealed record CollectRequest(string? Method = null, double? HorizonS = null, GeneticSettings? Genetic = null);

/// <summary>What a mission works with.</summary>
/// <param name="LookAsync">Measures, and shows the result.</param>
internal sealed record Craft(
    ControlRoom Room, OrbitSettings Settings, ICollectorDriver Driver, Collector Collector, SkyView View, LoopWaiter Waiter,
    Func<CancellationToken, Task> LookAsync);

/// <summary>The executor's state machine for one <c>collect</c> task: localize, plan, move, grab, drop, until no target is left.</summary>
internal sealed class Mission(Craft craft, OpenTask task, MissionLog log)
{
    public const string Lost = "collectorLost";

    private const int MostAttempts = 5;

    /// <summary>The share of the time left that a plan keeps for detours.</summary>
    private const double ReserveShare = 0.03;

    /// <summary>The share of the top speed that a plan may use, for the same reason.</summary>
    private const double SpeedShare = 0.85;

    /// <summary>Later than this at a stop, the rest is planned again.</summary>
    private const double LateS = 30;

    /// <summary>
    /// How long past its time a stop is waited for, as when an obstacle is in the way; also how long the collector may be lost.
    /// </summary>
    private const double PatienceS = 600;

    private readonly CollectRequest request = task.Info.Parameters.As<CollectRequest>();
    private readonly Dictionary<string, int> attempts = [];

    /// <summary>The newest sighting of each target that is still to be caught, kept while it is out of range.</summary>
    private readonly Dictionary<string, LinearOrbit> known = [];

    private List<Waypoint>? tour;
    private double? lostSinceS;

    public MissionLog Log => log;

    private CollectResult Result
    {
        get => log.Result;
        set => log = log with { Result = value };
    }

    private Reading Reading => craft.Collector.Reading;

    private ExecutorSettings Limits => craft.Settings.Executor;

    public async Task RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await craft.LookAsync(cancellation);
            NoteTargets();
            if (craft.Collector.IsDisabled)
            {
                task.Report(TaskState.Queued, "Waiting for the collector to be enabled");
                await craft.Waiter.UntilAsync(() => !craft.Collector.IsDisabled, double.PositiveInfinity, cancellation);
            }
            else if (craft.Collector.SteersFromM is not { } atM)
            {
                await LocalizeAsync(cancellation);
            }
            else if (tour is [])
            {
                break;
            }
            else
            {
                lostSinceS = null;
                log = log.LastStopM is null ? log with { LastStopM = atM } : log;
                await (tour is null ? PlanAsync(atM, cancellation) : ApproachAsync(tour[0], atM, cancellation));
            }
        }

        foreach (var id in known.Keys.ToList())
            GiveUp(id, "It cannot be reached within the horizon and the speed limit.");
        await RecordAsync(cancellation);
        if (Result.Left.Count > 0)
        {
            Raise(Severity.Warning, "targetsLeft",
                $"{Result.Left.Count} of {Result.Targets} targets were left. The task's result says why for each.",
                "Submit another collect task, with a longer horizon if they were out of reach.");
        }

        task.Succeed(Result, $"Delivered {Result.Delivered} of {Result.Targets} targets at a cost of {Result.Cost:0} m/s");
    }

    public void NoteClosePass() => Result = Result with { ClosePasses = Result.ClosePasses + 1 };

    private void Raise(Severity severity, string code, string message, string advice) =>
        craft.Room.Raise(new Alarm(severity, code, message, advice) { RobotId = Collector.Id, TaskId = task.Info.Id });

    private void Enter(CollectorState state, string detail)
    {
        craft.View.State = state;
        craft.View.Tour = tour ?? [];
        task.Report(state == CollectorState.Planning ? TaskState.Planning : TaskState.Running, detail);
    }

    private void NoteTargets()
    {
        foreach (var target in Reading.Objects.Where(one => !one.Obstacle && !Result.Left.ContainsKey(one.Id)))
        {
            if (!known.ContainsKey(target.Id) && known.Count >= TourProblem.MostTargets)
                continue;
            tour = known.ContainsKey(target.Id) ? tour : null;
            known[target.Id] = target.Orbit;
        }
    }

    private void GiveUp(string targetId, string reason)
    {
        known.Remove(targetId);
        Result = Result with { Left = new Dictionary<string, string>(Result.Left) { [targetId] = reason } };
    }

    private Task LocalizeAsync(CancellationToken cancellation)
    {
        tour = null;
        Enter(CollectorState.Localizing, "Finding its position and orientation");
        if (Reading.TimeS - (lostSinceS ??= Reading.TimeS) > PatienceS)
        {
            lostSinceS = double.PositiveInfinity;
            Raise(Severity.Critical, Lost,
                $"The collector has not known its place for {PatienceS} s, and hears {Reading.Ranges.Count} beacons. "
                    + "It cannot avoid obstacles.",
                "Check the beacons. It goes on by itself once it has found its place.");
        }

        return craft.Collector.ProbeAsync(cancellation);
    }

    private async Task PlanAsync(Vec3 atM, CancellationToken cancellation)
    {
        Enter(CollectorState.Planning, $"Planning for {known.Count} targets");
        var nowS = Reading.TimeS;
        var dropM = craft.Settings.DropPoint.At(0);
        var problem = new TourProblem
        {
            StartM = atM,
            DropM = dropM,
            Targets = [.. known.Select(target => new SpaceObject(target.Key, target.Value.Delayed(-nowS)))],
            HorizonS = Math.Max(1e-3, (1 - ReserveShare) * (log.StartS + request.HorizonS!.Value - nowS)),
            Capacity = craft.Settings.Capacity,
            Aboard = Reading.Aboard.Count,
            MaxSpeedMPerS = SpeedShare * Limits.MaxSpeedMPerS,
            ShortestLegS = 5 * Limits.PeriodS,
            Genetic = request.Genetic!,
        };
        var budget = new PlanningBudget(craft.Room.Spec.Driver.Seed);
        var planned = await craft.Waiter.DuringAsync(waiting => craft.Room.Jobs.RunHereAsync(
            token => TourPlanner.Plan(problem, request.Method, budget with { Cancellation = token }), waiting), cancellation);
        tour = [.. planned.Stops.Select(stop => new Waypoint(stop.TargetId, nowS + stop.TimeS, PlaceOf(stop.TargetId, nowS + stop.TimeS)))];

        // With no way to finish in time, the cargo still goes to the drop point.
        if (tour.Count == 0 && Reading.Aboard.Count > 0)
            tour.Add(new Waypoint(null, nowS + atM.DistanceTo(dropM) / Math.Min(Limits.DropSpeedMPerS, Limits.MaxSpeedMPerS), dropM));
        Result = Result.PlannedCost > 0
            ? Result with { Replans = Result.Replans + 1 }
            : Result with { PlannedCost = Math.Round(planned.Cost ?? 0, 2), CostByGeneration = planned.CostByGeneration };
        await RecordAsync(cancellation);
    }

    private Vec3 PlaceOf(string? targetId, double timeS) => (targetId is null ? craft.Settings.DropPoint : known[targetId]).At(timeS);

    private async Task ApproachAsync(Waypoint stop, Vec3 atM, CancellationToken cancellation)
    {
        var nowS = Reading.TimeS;
        var id = stop.TargetId;
        var distanceM = atM.DistanceTo(PlaceOf(id, nowS));
        if (nowS > stop.TimeS - Limits.PeriodS / 2 && distanceM <= (Limits.ReachM ?? craft.Settings.GrabDistanceM / 2))
        {
            await GrabOrReleaseAsync(stop, atM, cancellation);
            return;
        }

        if (nowS > stop.TimeS + PatienceS)
        {
            Miss(id, "an obstacle or its own speed kept the collector from it");
            return;
        }

        Enter(id is null ? CollectorState.MovingToDrop : CollectorState.MovingToTarget, $"Moving to {id ?? "the drop point"}");
        var meetS = Math.Max(stop.TimeS, nowS + Limits.PeriodS);
        await craft.Collector.FlyAsync(PlaceOf(id, meetS), meetS - nowS, cancellation);
    }

    private async Task GrabOrReleaseAsync(Waypoint stop, Vec3 atM, CancellationToken cancellation)
    {
        var id = stop.TargetId;
        craft.View.State = id is null ? CollectorState.Releasing : CollectorState.Grabbing;
        await craft.Collector.HandleAsync(id, cancellation);
        await craft.LookAsync(cancellation);
        if (id is null ? Reading.Aboard.Count > 0 : !Reading.Aboard.Contains(id))
        {
            Result = Result with { MissedGrabs = Result.MissedGrabs + 1 };
            Miss(id, id is null ? "the cargo was not released" : "the grab missed");
        }
        else
        {
            var endS = Reading.TimeS - log.StartS;
            var distanceM = atM.DistanceTo(log.LastStopM!.Value);
            var speed = distanceM / Math.Max(Limits.PeriodS, endS - (Result.Legs is [.., var last] ? last.EndS : 0));
            log = log with { LastStopM = atM };
            Result = Result with { Legs = [.. Result.Legs, new FlownLeg(id, endS, Math.Round(distanceM), Math.Round(speed, 2))] };
            known.Remove(id ?? "");
            attempts.Remove(id ?? "");
            tour = Reading.TimeS > stop.TimeS + LateS && tour!.Count > 1 ? null : tour![1..];
        }

        await RecordAsync(cancellation);
    }

    private void Miss(string? targetId, string cause)
    {
        tour = null;
        if ((attempts[targetId ?? ""] = attempts.GetValueOrDefault(targetId ?? "") + 1) >= MostAttempts)
        {
            var reason = $"{MostAttempts} tries failed: {cause}.";
            GiveUp(targetId ?? throw new TaskFailedException($"The cargo is still aboard. {reason}"), reason);
        }
    }

    private async Task RecordAsync(CancellationToken cancellation)
    {
        var delivered = Reading.Delivered - log.DeliveredBefore;
        Result = Result with
        {
            Targets = known.Count + Result.Left.Count + Reading.Aboard.Count + delivered,
            Captured = Reading.Aboard.Count + delivered - log.AboardBefore,
            Delivered = delivered,
            Cost = Math.Round(Result.Legs.Sum(leg => leg.SpeedMPerS), 2),
            DurationS = Reading.TimeS - log.StartS,
            Collisions = craft.Room.Simulated ? (await craft.Driver.TruthAsync(cancellation)).Collisions - log.CollisionsBefore : null,
        };
        craft.Room.Store.Keep(MissionLog.Name, log);
        task.Report(TaskState.Running, task.Info.Detail ?? "", (Result.Captured + delivered) / Math.Max(1, 2.0 * Result.Targets),
            WireJson.ToElement(Result));
    }
}
