using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;

namespace Swarmdeck.Orbit.Control;

/// <summary>The parts of an installation that a mission works with.</summary>
/// <param name="LookAsync">Measures, and shows the result.</param>
internal sealed record MissionContext(
    ControlRoom Room, OrbitSettings Settings, Collector Collector, CollectorView View, LoopWaiter Waiter,
    Func<CancellationToken, Task> LookAsync);

/// <summary>
/// The executor's state machine for one <c>collect</c> task. After each look it takes the first of these steps that applies:
/// <list type="number">
/// <item>Wait, while the collector is disabled.</item>
/// <item>Probe, until it knows its position and orientation.</item>
/// <item>Plan, if there is no tour. Any surprise drops the tour, and so leads back here.</item>
/// <item>Fly towards the tour's next stop, and grab or release there.</item>
/// <item>End, once the tour has no stop left.</item>
/// </list>
/// </summary>
/// <remarks>The thesis gives no values for the constants here, so all are assumptions.</remarks>
internal sealed class Mission(MissionContext context, OpenTask task, CollectRequest request, MissionRecord record)
{
    /// <summary>At one stop, before its target is given up.</summary>
    private const int MostAttempts = 5;

    /// <summary>The share of the time left that a plan keeps for detours.</summary>
    private const double ReserveShare = 0.03;

    /// <summary>The share of the top speed that a plan may use, for the same reason.</summary>
    private const double SpeedShare = 0.85;

    /// <summary>A leg needs a few moves in which to correct its aim.</summary>
    private const int PeriodsInShortestLeg = 5;

    /// <summary>Planners divide by the horizon, so one that has passed is given as this.</summary>
    private const double LeastHorizonS = 1e-3;

    /// <summary>Later than this at a stop, the rest is planned again.</summary>
    private const double LateS = 30;

    /// <summary>How long past its time a stop is waited for, as when an obstacle is in the way.</summary>
    private const double LongestDelayS = 600;

    /// <summary>How long the collector may look for its place before a person is called.</summary>
    private const double LongestLostS = 600;

    /// <summary>The key of the drop point in <see cref="attempts"/>. No target has an empty id.</summary>
    private const string DropKey = "";

    private readonly ControlRoom room = context.Room;
    private readonly OrbitSettings settings = context.Settings;
    private readonly OrbitExecutorSettings limits = context.Settings.Executor;
    private readonly Collector collector = context.Collector;
    private readonly Dictionary<string, int> attempts = [];

    /// <summary>The newest sighting of each target that is still to be caught, kept while it is out of range.</summary>
    private readonly Dictionary<string, LinearOrbit> known = [];

    /// <summary>The stops still to make; null when they must be planned.</summary>
    private List<Waypoint>? tour;

    private double? lostSinceS;

    public MissionRecord Record { get; private set; } = record;

    private CollectResult Result
    {
        get => Record.Result;
        set => Record = Record with { Result = value };
    }

    private Reading Reading => collector.Reading;

    public async Task<CollectResult> RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await context.LookAsync(cancellation);
            NoteTargets();
            if (collector.IsDisabled)
                await WaitUntilEnabledAsync(cancellation);
            else if (collector.SteersFromM is not { } atM)
                await LocalizeAsync(cancellation);
            else if (tour is [])
                return await FinishAsync(cancellation);
            else
                await ProceedAsync(atM, cancellation);
        }
    }

    public void NoteClosePass() => Result = Result with { ClosePasses = Result.ClosePasses + 1 };

    private void NoteTargets()
    {
        foreach (var target in Reading.Objects.Where(one => !one.Obstacle && !Result.Left.ContainsKey(one.Id)))
        {
            var isNew = !known.ContainsKey(target.Id);
            if (isNew && known.Count >= OrbitSettings.MostTargets)
                continue;

            known[target.Id] = target.Orbit;
            if (isNew)
                DropTour("a new target is in sight");
        }
    }

    private Task WaitUntilEnabledAsync(CancellationToken cancellation)
    {
        task.Report(TaskState.Queued, "Waiting for the collector to be enabled");
        return context.Waiter.UntilAsync(() => !collector.IsDisabled, double.PositiveInfinity, cancellation);
    }

    /// <summary>The controller withdraws the alarm, as it must also when no mission is running.</summary>
    private Task LocalizeAsync(CancellationToken cancellation)
    {
        DropTour("the collector has lost its place");
        Enter(CollectorState.Localizing, "Finding its position and orientation");
        lostSinceS ??= Reading.TimeS;
        if (Reading.TimeS - lostSinceS > LongestLostS && !task.Cancelled)
            room.Conditions.Present(Alarms.Lost(LongestLostS, Reading.Ranges.Count) with { TaskId = task.Info.Id });
        return collector.ProbeAsync(cancellation);
    }

    private Task ProceedAsync(Vec3 atM, CancellationToken cancellation)
    {
        if (lostSinceS is { } sinceS)
            room.Log.Located(collector.Locator.SpreadM, Reading.TimeS - sinceS);
        lostSinceS = null;
        if (Record.LastStopM is null)
            Record = Record with { LastStopM = atM };
        return tour is null ? PlanAsync(atM, cancellation) : ApproachAsync(tour[0], atM, cancellation);
    }

    private async Task PlanAsync(Vec3 atM, CancellationToken cancellation)
    {
        Enter(CollectorState.Planning, $"Planning for {known.Count} targets");
        var nowS = Reading.TimeS;
        var problem = ProblemFrom(atM, nowS);
        var stopwatch = Stopwatch.StartNew();
        var planned = await context.Waiter.DuringAsync(token => room.Jobs.RunHereAsync(Plan, token), cancellation);
        room.Log.TourPlanned(planned.Stops.Count, planned.Method, stopwatch.Elapsed, planned.Cost, planned.Left.Count);
        tour = [.. planned.Stops.Select(stop => WaypointOf(stop.TargetId, nowS + stop.TimeS))];

        // With no way to finish in time, the cargo still goes to the drop point.
        if (tour.Count == 0 && Reading.Aboard.Count > 0)
        {
            var flightS = atM.DistanceTo(problem.DropM) / Math.Min(limits.DropSpeedMPerS, limits.MaxSpeedMPerS);
            tour.Add(new Waypoint(TargetId: null, nowS + flightS, problem.DropM));
        }

        Result = Result.PlannedCost > 0
            ? Result with { Replans = Result.Replans + 1 }
            : Result with { PlannedCost = Math.Round(planned.Cost ?? 0, 2), CostByGeneration = planned.CostByGeneration };
        await SaveAsync(cancellation);

        Tour Plan(CancellationToken token) =>
            TourPlanner.Plan(problem, request.Method, new PlanningBudget(room.Spec.Driver.Seed, Cancellation: token));
    }

    private TourProblem ProblemFrom(Vec3 atM, double nowS)
    {
        var leftS = Record.StartS + request.HorizonS!.Value - nowS;
        return new TourProblem
        {
            StartM = atM,
            DropM = settings.DropPoint.At(0),
            Targets = [.. known.Select(target => new SpaceObject(target.Key, target.Value.Delayed(-nowS)))],
            HorizonS = Math.Max(LeastHorizonS, (1 - ReserveShare) * leftS),
            Capacity = settings.Capacity,
            Aboard = Reading.Aboard.Count,
            MaxSpeedMPerS = SpeedShare * limits.MaxSpeedMPerS,
            ShortestLegS = PeriodsInShortestLeg * limits.PeriodS,
            Genetic = request.Genetic!,
        };
    }

    private Waypoint WaypointOf(string? targetId, double timeS) => new(targetId, timeS, PlaceOf(targetId, timeS));

    private Vec3 PlaceOf(string? targetId, double timeS) => (targetId is null ? settings.DropPoint : known[targetId]).At(timeS);

    private async Task ApproachAsync(Waypoint stop, Vec3 atM, CancellationToken cancellation)
    {
        var nowS = Reading.TimeS;
        var id = stop.TargetId;
        var isDue = nowS > stop.TimeS - limits.PeriodS / 2;
        var reachM = limits.ReachM ?? settings.GrabDistanceM / 2;
        if (isDue && atM.DistanceTo(PlaceOf(id, nowS)) <= reachM)
        {
            await GrabOrReleaseAsync(stop, atM, cancellation);
        }
        else if (nowS > stop.TimeS + LongestDelayS)
        {
            Miss(id, "an obstacle or its own speed kept the collector from it");
        }
        else
        {
            // A leg may take hours. Until its stop is due, it is going as planned.
            if (!isDue)
                task.NoteProgress();
            Enter(id is null ? CollectorState.MovingToDrop : CollectorState.MovingToTarget, $"Moving to {id ?? "the drop point"}");
            var meetS = Math.Max(stop.TimeS, nowS + limits.PeriodS);
            await collector.FlyAsync(PlaceOf(id, meetS), meetS - nowS, cancellation);
        }
    }

    private async Task GrabOrReleaseAsync(Waypoint stop, Vec3 atM, CancellationToken cancellation)
    {
        var id = stop.TargetId;
        context.View.State = id is null ? CollectorState.Releasing : CollectorState.Grabbing;
        await collector.ActAsync(id is null ? new Release() : new Grab(id), cancellation);
        await context.LookAsync(cancellation);

        var worked = id is null ? Reading.Aboard.Count == 0 : Reading.Aboard.Contains(id);
        if (id is not null)
            collector.NoteGrab(worked);
        if (worked)
        {
            CompleteLeg(stop, atM);
        }
        else
        {
            Result = Result with { MissedGrabs = Result.MissedGrabs + 1 };
            Miss(id, id is null ? "the cargo was not released" : "the grab missed");
        }

        await SaveAsync(cancellation);
    }

    private void CompleteLeg(Waypoint stop, Vec3 atM)
    {
        Record = Record.WithLeg(stop.TargetId, atM, Reading.TimeS, shortestS: limits.PeriodS);
        attempts.Remove(stop.TargetId ?? DropKey);
        if (stop.TargetId is { } id)
        {
            known.Remove(id);
            room.Readings.Note(OrbitGauges.Captures);
        }


        tour = tour![1..];
        if (tour.Count > 0 && Reading.TimeS > stop.TimeS + LateS)
            DropTour("the collector was late at a stop");
    }

    private void Miss(string? targetId, string cause)
    {
        DropTour(cause);
        var key = targetId ?? DropKey;
        attempts[key] = attempts.GetValueOrDefault(key) + 1;
        if (attempts[key] < MostAttempts)
            return;

        var reason = $"{MostAttempts} tries failed: {cause}.";
        if (targetId is null)
            throw new TaskFailedException($"The cargo is still aboard. {reason}");
        GiveUp(targetId, reason);
    }

    private void DropTour(string reason)
    {
        if (tour is not null)
            room.Log.TourDropped(reason);
        tour = null;
    }

    private void GiveUp(string targetId, string reason)
    {
        room.Log.TargetGivenUp(targetId, reason);
        known.Remove(targetId);
        Result = Result with { Left = new Dictionary<string, string>(Result.Left) { [targetId] = reason } };
    }

    private async Task<CollectResult> FinishAsync(CancellationToken cancellation)
    {
        foreach (var id in known.Keys.ToList())
            GiveUp(id, "It cannot be reached within the horizon and the speed limit.");
        await SaveAsync(cancellation);
        if (Result.Left.Count > 0)
            room.Raise(Alarms.TargetsLeft(Result) with { TaskId = task.Info.Id });
        return Result;
    }

    private void Enter(CollectorState state, string detail)
    {
        context.View.State = state;
        context.View.Tour = tour ?? [];
        task.Report(state == CollectorState.Planning ? TaskState.Planning : TaskState.Running, detail);
    }

    /// <summary>Brings the result up to date, stores it for a restart, and shows it on the task.</summary>
    private async Task SaveAsync(CancellationToken cancellation)
    {
        Record = Record.Tallied(Reading, known.Count, await collector.TrueCollisionsAsync(cancellation));
        room.Store.Keep(MissionRecord.Name, Record);

        // Each target is half done when it is captured, and whole when it is delivered.
        var progress = (Result.Captured + Result.Delivered) / Math.Max(1, 2.0 * Result.Targets);
        task.Report(TaskState.Running, task.Info.Detail ?? "", progress, WireJson.ToElement(Result));
    }
}
