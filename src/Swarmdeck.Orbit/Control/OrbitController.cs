using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;

namespace Swarmdeck.Orbit.Control;

/// <summary>An orbit installation's control loop: the collector's tasks one at a time, and campaigns beside them.</summary>
internal sealed class OrbitController : IController, ISerialWorker
{
    public const string Collect = "collect";
    public const string Restock = "restock";

    private readonly ControlRoom room;
    private readonly Craft craft;
    private readonly CampaignDesk campaigns;
    private MissionLog? log;

    public OrbitController(ControlRoom room, OrbitSettings settings, ICollectorDriver driver, CampaignDesk campaigns)
    {
        var collector = new Collector(room, settings, driver);
        this.room = room;
        this.campaigns = campaigns;
        craft = new Craft(room, settings, driver, collector, new SkyView(room, settings, collector), new LoopWaiter(room, LookAsync), LookAsync);
        craft.View.Publish();
    }

    public async Task RunAsync(CancellationToken shutdown)
    {
        log = await room.Store.RecallAsync<MissionLog>(MissionLog.Name, shutdown);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var planning = campaigns.RunAsync(ending.Token);
        try
        {
            await FaultRecovery.RunAsync(room, () => LinkedAsync(() => StartUpAsync(shutdown)),
                () => SerialTasks.RunAsync(room, this, shutdown), MakeSafeAsync, shutdown);
        }
        finally
        {
            await ending.CancelAsync();
            await planning.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task<AcceptedTask> AcceptAsync(TaskRequest request, CancellationToken cancellation)
    {
        if (request.Type == CampaignDesk.Type)
            return await campaigns.AcceptAsync(request, cancellation);
        if (request.Type == Restock)
        {
            return room.Simulated
                ? new AcceptedTask("Begin a new simulated world", WireJson.ToElement(request.Read<RestockRequest>()))
                : throw new ConflictException("Only a simulator can be restocked.");
        }

        var (method, horizonS, genetic) = request.Read<CollectRequest>();
        genetic?.Validate("genetic");
        return new AcceptedTask("Collect the debris", WireJson.ToElement(new CollectRequest(TourPlanner.Named(method),
            Require.InRange(horizonS ?? craft.Settings.HorizonS, 60, TourProblem.LongestHorizonS, "horizonS"),
            genetic ?? craft.Settings.Genetic)));
    }

    public async Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation) => request.Type == CampaignDesk.Type
        ? WireJson.ToElement(await campaigns.PreviewAsync(request, cancellation))
        : throw new InputException(
            $"Only a {CampaignDesk.Type} can be previewed: the collector must move to find itself before it can plan.");

    public Task<JsonElement> AmendAsync(TaskInfo task, JsonElement amendment, CancellationToken cancellation) =>
        throw new InputException($"A {task.Type} task cannot be amended. Cancel it and submit another.");

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => craft.Driver.InjectAsync(fault, cancellation);

    /// <summary>For a scenario to judge a run by, once its task is over.</summary>
    public ValueTask<Truth> TruthAsync(CancellationToken cancellation) => craft.Driver.TruthAsync(cancellation);

    public bool Takes(OpenTask task) => task.Info.Type != CampaignDesk.Type;

    public Task IdleAsync(Task wake, CancellationToken cancellation) => LinkedAsync(() => craft.Waiter.IdleAsync(wake, cancellation));

    public Task WorkAsync(OpenTask task, CancellationToken cancellation) => LinkedAsync(async () =>
    {
        using var motion = await craft.Waiter.BeginMotionAsync(task, cancellation);
        await (task.Info.Type == Restock ? RestockAsync(task, cancellation) : CollectAsync(task, cancellation));
    });

    /// <summary>Every move ends by itself, so nothing is left to stop.</summary>
    public Task HaltAsync()
    {
        craft.Collector.Doubt();
        craft.View.State = CollectorState.Idle;
        craft.View.Tour = [];
        craft.View.Publish();
        return Task.CompletedTask;
    }

    public void Dispose() => craft.Driver.Dispose();

    /// <summary>Makes a lost link a fault of the whole installation.</summary>
    private static async Task LinkedAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (DriverException error)
        {
            throw new InstallationFaultException(new Alarm(
                Severity.Critical, "driverLost", $"The collector cannot be reached. {error.Message}",
                "Check the adapter. The collector finds its place again and goes on once the link is back."));
        }
    }

    private Task StartUpAsync(CancellationToken shutdown)
    {
        craft.Driver.Connect();
        craft.Collector.Doubt();
        return LookAsync(shutdown);
    }

    private Task MakeSafeAsync(Alarm fault)
    {
        craft.Collector.ReportHealth(fault.Message);
        return HaltAsync();
    }

    private async Task LookAsync(CancellationToken cancellation)
    {
        await craft.Collector.LookAsync(cancellation);
        craft.Collector.ReportHealth(null);
        craft.View.Publish();
    }

    private async Task RestockAsync(OpenTask task, CancellationToken cancellation)
    {
        await craft.Driver.RestockAsync(task.Info.Parameters.As<RestockRequest>().Seed, cancellation);
        craft.Collector.Doubt();
        craft.View.Refresh();
        await LookAsync(cancellation);
        var obstacles = craft.Collector.Reading.Objects.Count(one => one.Obstacle);
        var all = craft.Collector.Reading.Objects.Count;
        task.Succeed(new { Targets = all - obstacles, obstacles }, $"{all - obstacles} targets and {obstacles} obstacles are in sight");
    }

    private async Task CollectAsync(OpenTask task, CancellationToken cancellation)
    {
        await LookAsync(cancellation);
        var reading = craft.Collector.Reading;

        // A world whose clock is behind the log is another world, such as that of an emulator that kept no data.
        if (log?.TaskId != task.Info.Id || reading.TimeS < log.StartS + log.Result.DurationS - craft.Settings.Executor.PeriodS)
        {
            var collisions = room.Simulated ? (await craft.Driver.TruthAsync(cancellation)).Collisions : 0;
            log = new MissionLog(task.Info.Id, reading.TimeS, reading.Delivered, collisions, reading.Aboard.Count);
            room.Store.Keep(MissionLog.Name, log);
        }

        var mission = new Mission(craft, task, log);
        craft.Collector.PassedClose += mission.NoteClosePass;
        try
        {
            await mission.RunAsync(cancellation);
        }
        finally
        {
            craft.Collector.PassedClose -= mission.NoteClosePass;
            log = mission.Log;
            craft.View.State = CollectorState.Idle;
            craft.View.Tour = [];
        }
    }

    private sealed record RestockRequest(int Seed = 1);
}
