using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Orbit.Drivers;

namespace Swarmdeck.Orbit.Control;

/// <summary>An orbit installation's control loop: the collector's tasks one at a time, and campaigns beside them.</summary>
internal sealed class OrbitController : IController, ISerialWorker
{
    private readonly ControlRoom room;
    private readonly OrbitSettings settings;
    private readonly Driver driver;
    private readonly DriverGate gate;
    private readonly Collector collector;
    private readonly CollectorView view;
    private readonly LoopWaiter waiter;

    /// <summary>Of the last <c>collect</c> task that was begun.</summary>
    private MissionRecord? record;

    public OrbitController(ControlRoom room, OrbitSettings settings, Driver driver, Campaigns campaigns)
    {
        this.room = room;
        this.settings = settings;
        this.driver = driver;
        gate = new DriverGate(room, driver, Alarms.Link);
        collector = new Collector(room, settings, gate);
        view = new CollectorView(room, settings, collector);
        waiter = new LoopWaiter(room, LookAsync);
        Warnings = campaigns.LayoutWarnings;
        Tasks = new TaskHandlers
        {
            { OrbitTasks.Collect, new() { Accept = AcceptCollect, Work = CollectAsync } },
            { OrbitTasks.Campaign, campaigns.Handler },
            { OrbitTasks.Restock, new() { Accept = AcceptRestock, Work = RestockAsync } },
        };
        view.Publish();
    }

    public TaskHandlers Tasks { get; }

    public IReadOnlyList<string> Warnings { get; }

    public async Task RunAsync(CancellationToken shutdown)
    {
        record = await room.Store.RecallAsync<MissionRecord>(MissionRecord.Name, shutdown);
        await SideTasks.RunBesideAsync(room, Tasks, () => RunCollectorAsync(shutdown), shutdown);
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => gate.InjectAsync(fault, cancellation);

    /// <summary>For a scenario to judge a run by, once its task is over.</summary>
    public ValueTask<Truth> TruthAsync(CancellationToken cancellation) => gate.SendAsync(new AskTruth(), cancellation);

    public Task IdleAsync(Task wake, CancellationToken cancellation) => waiter.IdleAsync(wake, cancellation);

    /// <summary>Every move ends by itself, so nothing is left to stop.</summary>
    public Task HaltAsync()
    {
        collector.Doubt();
        view.Rest();
        view.Publish();
        return Task.CompletedTask;
    }

    public void Dispose() => driver.Dispose();

    private Task RunCollectorAsync(CancellationToken shutdown) => FaultRecovery.RunAsync(
        room,
        startUp: () => StartUpAsync(shutdown),
        work: () => SerialTasks.RunAsync(room, this, shutdown),
        makeSafe: MakeSafeAsync,
        shutdown);

    private async Task StartUpAsync(CancellationToken shutdown)
    {
        await gate.ConnectAsync(shutdown);
        collector.Doubt();
        await LookAsync(shutdown);
    }

    private Task MakeSafeAsync(Alarm fault)
    {
        collector.ReportHealth(fault.Message);
        return HaltAsync();
    }

    private async Task LookAsync(CancellationToken cancellation)
    {
        await collector.LookAsync(cancellation);
        collector.ReportHealth(null);
        if (room.Conditions.IsPresent(Alarms.CollectorLost, Collector.Id))
            room.Conditions.Review(cause => cause.Code == Alarms.CollectorLost ? IsStillLost() : null);
        view.Publish();
    }

    /// <summary>An idle collector does not know its place either, so being lost ends with the task that needed to know it.</summary>
    private bool IsStillLost() => collector.SteersFromM is null && room.Tasks.Open.Any(task => task.Info.Id == record?.TaskId);

    private TitledRequest<CollectRequest> AcceptCollect(CollectRequest given) => new("Collect the debris", new CollectRequest
    {
        Method = given.Method ?? OrbitMethods.Best,
        HorizonS = given.HorizonS ?? settings.HorizonS,
        Genetic = given.Genetic ?? settings.Genetic,
    });

    private async Task<TaskOutcome<CollectResult>> CollectAsync(OpenTask task, CollectRequest request, CancellationToken cancellation)
    {
        using var motion = await waiter.BeginMotionAsync(task, cancellation);
        await LookAsync(cancellation);
        if (record is null || !record.CanGoOn(task.Info.Id, collector.Reading.TimeS, settings.Executor.PeriodS))
            record = await BeginRecordAsync(task, cancellation);

        var context = new MissionContext(room, settings, collector, view, waiter, LookAsync);
        var mission = new Mission(context, task, request, record);
        collector.PassedClose += mission.NoteClosePass;
        try
        {
            var result = await mission.RunAsync(cancellation);
            var summary = $"Delivered {result.Delivered} of {result.Targets} targets at a cost of {result.Cost:0} m/s";
            return new TaskOutcome<CollectResult>(result, summary);
        }
        finally
        {
            collector.PassedClose -= mission.NoteClosePass;
            record = mission.Record;
            view.Rest();
        }
    }

    private async Task<MissionRecord> BeginRecordAsync(OpenTask task, CancellationToken cancellation)
    {
        var reading = collector.Reading;
        var collisions = await collector.TrueCollisionsAsync(cancellation) ?? 0;
        var begun = new MissionRecord(task.Info.Id, reading.TimeS, reading.Delivered, collisions, reading.Aboard.Count);
        room.Store.Keep(MissionRecord.Name, begun);
        return begun;
    }

    private TitledRequest<OrbitRestockRequest> AcceptRestock(OrbitRestockRequest request)
    {
        if (!room.Simulated)
            throw new ConflictException("Only a simulator can be restocked.");
        return new TitledRequest<OrbitRestockRequest>("Begin a new simulated world", request);
    }

    private async Task<TaskOutcome<OrbitRestockResult>> RestockAsync(
        OpenTask task, OrbitRestockRequest request, CancellationToken cancellation)
    {
        using var motion = await waiter.BeginMotionAsync(task, cancellation);
        await gate.SendAsync(new Restock(request.Seed), cancellation);
        collector.Doubt();
        view.Refresh();
        await LookAsync(cancellation);

        var inSight = collector.Reading.Objects;
        var obstacles = inSight.Count(one => one.Obstacle);
        var result = new OrbitRestockResult { Targets = inSight.Count - obstacles, Obstacles = obstacles };
        return new TaskOutcome<OrbitRestockResult>(result, $"{result.Targets} targets and {obstacles} obstacles are in sight");
    }
}
