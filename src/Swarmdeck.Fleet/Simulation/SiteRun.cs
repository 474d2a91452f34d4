using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Time;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Zones;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>A simulated site under its real dispatch, turned by hand, so that a scenario or a test can act at an exact time.</summary>
internal sealed class SiteRun : IInstallationStore, IDisposable
{
    private readonly Dictionary<string, byte[]> documents = [];
    private readonly Dictionary<string, TaskInfo> tasks = [];
    private readonly FleetSetup setup;
    private Switches switches = new();
    private Dispatch dispatch = null!;

    private SiteRun(FleetSetup setup, int seed)
    {
        this.setup = setup;
        Simulator = new FleetSimulator(setup, seed, dataFolder: null);
    }

    public FleetSimulator Simulator { get; }

    public FleetState Fleet => dispatch.Fleet;

    public ControlRoom Room => Fleet.Room;

    /// <summary>As stored, by id.</summary>
    public IReadOnlyDictionary<string, TaskInfo> Tasks => tasks;

    public List<Alarm> Alarms { get; } = [];

    /// <summary>Holds the attention requests, for simulated people to answer.</summary>
    public MemoryStore Inbox { get; } = new();

    public Supervising Supervising => dispatch.Supervising;

    public static async Task<SiteRun> StartAsync(FleetSetup setup, int seed)
    {
        var run = new SiteRun(setup, seed);
        await run.BootAsync();
        return run;
    }

    public Dispatch Dispatch => dispatch;

    public OpenTask Submit(string type, object keys)
    {
        var accepted = dispatch.Tasks.AcceptAsync(new TaskRequest(type, WireJson.ToElement(keys)), default).GetAwaiter().GetResult();
        var id = $"task-{tasks.Count + 1}";
        return Room.Tasks.Add(tasks[id] =
            new TaskInfo { Id = id, InstallationId = Room.Spec.Id, Type = type, Title = accepted.Title, Parameters = accepted.Parameters });
    }

    /// <summary>Turns the loop until a condition holds or some robot time has passed, and says whether it holds.</summary>
    public async Task<bool> UntilAsync(Func<bool> condition, double atMostS, CancellationToken cancellation = default)
    {
        for (var endS = Simulator.NowS + atMostS; !condition() && Simulator.NowS < endS;)
        {
            await Room.Clock.TickAsync(Dispatch.PeriodS, cancellation);
            dispatch.Turn();
        }

        return condition();
    }

    public Task<bool> FinishAsync(double atMostS, CancellationToken cancellation = default) =>
        UntilAsync(() => Room.Tasks.Open.Count == 0, atMostS, cancellation);

    /// <summary>Loses all that was not stored, with no word to the robots, which go on with what they were given.</summary>
    public async Task KillAsync(double downS)
    {
        Room.Dispose();
        Simulator.Advance(downS);
        await BootAsync();
    }

    public Task WriteAsync(Change change)
    {
        if (change is DocumentWritten document)
            documents[document.Name] = document.Content;
        else if (change is TaskChanged { Task: var task } && !tasks[task.Id].Finished)
            tasks[task.Id] = task;
        else if (change is SwitchesChanged switched)
            switches = switched.Switches;
        else if (change is AttentionRaised raised)
            Alarms.Add(raised.Alarm);
        return change is AttentionRaised or AttentionWithdrawn ? Inbox.WriteAsync(change) : Task.CompletedTask;
    }

    public Task<string?> AwaitAnswerAsync(string requestId, CancellationToken cancellation) =>
        Inbox.AwaitAnswerAsync(requestId, cancellation);

    public Task<Field?> FindFieldAsync(string id, CancellationToken cancellation) => Task.FromResult<Field?>(null);

    public Task<byte[]?> FindDocumentAsync(string name, CancellationToken cancellation) =>
        Task.FromResult(documents.GetValueOrDefault(name));

    public Task<IReadOnlyList<Calibration>> LatestCalibrationsAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<Calibration>>([]);

    public void Dispose()
    {
        Room.Dispose();
        Simulator.Dispose();
    }

    private async Task BootAsync()
    {
        var room = new ControlRoom(new InstallationSpec { Id = "run", Kind = "fleet" }, switches, this,
            new RobotClock(TimeProvider.System, RobotClock.Unpaced), null);
        foreach (var task in tasks.Values.Where(task => !task.Finished))
            room.Tasks.Add(task);
        dispatch = new Dispatch(new FleetState(room, setup, Simulator));
        dispatch.ShowFirst();
        await dispatch.StartAsync(CancellationToken.None);
    }
}
