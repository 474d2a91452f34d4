using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Time;
using Swarmdeck.Server.History;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.Replay;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Storage.Telemetry;

namespace Swarmdeck.Server.Control;

/// <summary>One installation in this process: its control room, its controller, and the loop that keeps that controller running.</summary>
internal sealed class InstallationHost : IAsyncDisposable
{
    private const int MostOpenTasks = 10_000;

    [AlarmCode(
        "The node in control was lost, and another has taken over.",
        Until = "a node of that name is back, or the installation is edited or changes node again")]
    public const string NodeLost = "nodeLost";

    /// <summary>More would only share the same processors, and take as many times the memory.</summary>
    private const int MostChecksAtOnce = 2;

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    /// <summary>Another node may take over at any moment, and must find a simulator's robots where they are.</summary>
    private static readonly TimeSpan ClusterCopyPeriod = TimeSpan.FromSeconds(0.1);

    /// <summary>On a single node, the copy serves only backups.</summary>
    private static readonly TimeSpan LoneCopyPeriod = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource halting = new();
    private readonly CancellationTokenSource closing = new();
    private readonly SemaphoreSlim editing = new(1);
    private readonly SemaphoreSlim checking = new(MostChecksAtOnce);
    private readonly TaskCompletionSource<IController> built = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HashSet<string> doubtful = [];
    private readonly HostServices services;
    private readonly WorldCopy world;
    private readonly TaskStore tasks;
    private readonly Lazy<Task> disposal;
    private Task loop = Task.CompletedTask;

    /// <summary>The node that had control until it was lost, for as long as that node stays away.</summary>
    private string? lostNode;

    private InstallationHost(InstallationClaim claim, WorldCopy world, byte[]? editedSite, HostServices services)
    {
        this.services = services;
        this.world = world;
        var (spec, switches) = claim.Stored;
        Kind = SpecCheck.KindOf(spec, services.Settings.Kinds);
        Database = claim.Database;
        Closing = closing.Token;
        tasks = new TaskStore(Database);
        disposal = new(CloseAsync);

        var log = services.LogOf(spec.Id);
        var clock = new RobotClock(services.Time, spec.Driver.TimeScale);
        Outbox = new Outbox(spec.Id, Database, log) { Preface = services.Clustered ? world.SaveAsync : null };
        Room = new ControlRoom(spec, switches, Outbox, clock, services.Data.Of(spec.Id), claim.Lease, log)
        {
            Jobs = services.Jobs,
            EditedSite = editedSite,
        };
        Room.Programmes = services.ProgrammePlannerFor(Kind, spec, Database);

        var trail = new TaskTrail(log);
        Room.Tasks.Moved += task => trail.Note(task, services.Time.GetUtcNow());
    }

    public string Id => Room.Spec.Id;

    public IKind Kind { get; }

    public ControlRoom Room { get; }

    /// <summary>
    /// Completes when it has its controller and its first frame. That can take long, and until then it can only be described and halted.
    /// </summary>
    public Task Built => built.Task;

    public IController Controller =>
        Built.IsCompletedSuccessfully ? built.Task.Result : throw new TimeoutException($"{Id} is still starting. Try again.");

    public Outbox Outbox { get; }

    /// <summary>Refuses writes once another node has taken over.</summary>
    public Database Database { get; }

    /// <summary>Cancelled once the robots are halted, when the installation is deleted or edited, or leaves this process.</summary>
    public CancellationToken Closing { get; }

    /// <summary>Puts up the tasks that were open when the installation last ran, here or on another node.</summary>
    public static async Task<InstallationHost> OpenAsync(InstallationClaim claim, HostServices services)
    {
        var id = claim.Stored.Spec.Id;
        var world = new WorldCopy(new InstallationStore(claim.Database), id, services.Data.Of(id), services.Time);
        await world.RestoreAsync(overwrite: services.Clustered);
        var open = await new TaskStore(claim.Database).OpenAsync(id, CancellationToken.None);
        var causes = await new AttentionStore(claim.Database).ActiveCausesAsync(id, CancellationToken.None);
        var editedSite = await new InstallationStore(claim.Database).FindDocumentAsync(id, ISiteCalls.Document, CancellationToken.None);

        var host = new InstallationHost(claim, world, editedSite, services);
        var room = host.Room;
        room.Conditions.Inherit(causes);
        foreach (var task in open.Select(room.Tasks.Add).Where(task => task.Info.State != TaskState.Queued))
            task.Report(TaskState.Queued, "Waiting for the installation to start");
        if (claim.LostNode is { } lost)
            host.ReportLost(lost);

        return host;
    }

    /// <summary>Builds the controller, and runs it once the server is listening.</summary>
    public void Start() => loop = RunAsync(halting.Token);

    /// <summary>Withdraws the alarm about a lost node once a node of that name is back.</summary>
    public void NoteNodes(IEnumerable<string> names)
    {
        if (lostNode is null || !names.Contains(lostNode))
            return;

        Room.Conditions.Gone(NodeLost, why: $"Node {lostNode} is back");
        lostNode = null;
    }

    /// <summary>Checks, stores and queues a task. If one with this id is stored already, that one is the answer.</summary>
    public async Task<TaskInfo> SubmitAsync(string id, TaskRequest request, CancellationToken cancellation)
    {
        var accepted = await CheckAsync(() => Controller.Tasks.AcceptAsync(request, cancellation), cancellation);
        return await InTurnAsync(async () =>
        {
            if (await FindStoredAsync(id, cancellation) is { } earlier)
                return earlier;
            if (Room.Tasks.Open.Count >= MostOpenTasks)
                throw new TooManyException($"{Id} has {MostOpenTasks} open tasks, which is the limit. Let some finish, or cancel them.");

            var task = new TaskInfo
            {
                Id = id,
                InstallationId = Id,
                Type = request.Type,
                Title = accepted.Title,
                Parameters = accepted.Parameters,
                Warnings = accepted.Warnings,
            };
            try
            {
                var stored = await tasks.AddAsync(task);
                Room.Tasks.Add(stored);
                return stored;
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                if (doubtful.Count < MostOpenTasks && doubtful.Add(id))
                    _ = SettleAsync(id);
                throw;
            }
        }, cancellation);
    }

    public Task AmendAsync(OpenTask task, JsonElement amendment, CancellationToken cancellation) => InTurnAsync(async () =>
    {
        var parameters = await Checkpoint.RunAsync(() => Controller.Tasks.AmendAsync(task.Info, amendment, cancellation), cancellation);
        await task.AmendAsync(parameters).ConfirmedAsync();
        return task;
    }, cancellation);

    public Installation Describe(bool withRobots)
    {
        var spec = Room.Spec;
        var switches = Room.Interlock.Switches;
        var status = Room.Status;
        var installation = new Installation
        {
            Id = spec.Id,
            Kind = spec.Kind,
            Name = spec.Name ?? spec.Id,
            Preset = spec.Preset,
            Driver = spec.Driver,
            Settings = spec.Settings,
            State = switches.Stopped ? InstallationState.Stopped : status.State,
            Detail = switches.Stopped && status.State != InstallationState.Faulted
                ? $"Stopped by {switches.StoppedBy ?? "an operator"}"
                : status.Detail,
            Simulated = Room.Simulated,
            TakesAdapter = Room.TakesAdapter,
            Exposing = Room.Interlock.Exposing,
            OpenTasks = Room.Tasks.Open.Count,
            Subsystems = Room.Subsystems,
            Readings = Room.Readings.Latest,
        };
        if (!Built.IsCompletedSuccessfully)
            return installation;

        var (scene, frame) = Room.View.Newest;
        var indices = Enumerable.Range(0, scene.RobotIds.Count);
        return installation with
        {
            Warnings = Controller.Warnings,
            Findings = Controller.Findings,
            RobotCounts = indices.CountBy(robot => scene.StateOf(frame, robot)).ToDictionary(),
            Robots = withRobots ? [.. indices.Select(index => RobotOf(scene, frame, index))] : null,
        };
    }

    public Robot DescribeRobot(string robotId)
    {
        var (scene, frame) = Room.View.Newest;
        return RobotOf(scene, frame, scene.RobotIds.ToList().IndexOf(RobotNamed(robotId)));
    }

    public string RobotNamed(string robotId) =>
        Room.View.Newest.Scene.RobotIds.Contains(robotId) ? robotId : throw new NotFoundException($"robot in {Id} named", robotId);

    /// <summary>Halts the robots, then stores what is still queued.</summary>
    public ValueTask DisposeAsync() => new(disposal.Value);

    private async Task RunAsync(CancellationToken token)
    {
        var controller = await ControllerBuilder.BuildAsync(Kind, Room, services, token);
        built.SetResult(controller);
        await services.Listening.Task.WaitAsync(token);
        await Task.WhenAll(
            Task.Run(() => new ControlLoop(Room, controller, Outbox).RunAsync(token), CancellationToken.None),
            Task.Run(() => FlightRecorder.RunAsync(Room, token), CancellationToken.None),
            new Watchdog(Room, controller).RunAsync(token),
            new TelemetryRecorder(Room, Kind.AllGauges(), new TelemetryStore(Database)).RunAsync(token),
            Task.Run(() => world.KeepAsync(services.Clustered ? ClusterCopyPeriod : LoneCopyPeriod, token), CancellationToken.None));
    }

    private async Task<T> CheckAsync<T>(Func<Task<T>> check, CancellationToken cancellation)
    {
        await checking.WaitAsync(cancellation);
        try
        {
            return await Checkpoint.RunAsync(check, cancellation);
        }
        finally
        {
            checking.Release();
        }
    }

    private void ReportLost(string node)
    {
        // A node that was lost before is another loss, and this one must call somebody afresh.
        Room.Conditions.Gone(NodeLost, why: "Another node has been lost since");
        Room.Conditions.Present(new Alarm(
            Severity.Warning, NodeLost,
            $"Node {node} was lost, and {services.Settings.NodeName} has taken control.",
            "The robots are measured before work goes on by itself. Find out why the node was lost, and start it again."));
        lostNode = node;
    }

    private Robot RobotOf(Scene scene, Frame frame, int index) =>
        scene.Unpack(frame, index) with { DisabledReason = Room.Interlock.Switches.Disabled.GetValueOrDefault(scene.RobotIds[index]) };

    private async Task CloseAsync()
    {
        await halting.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await closing.CancelAsync();
        if (!built.TrySetException(new TimeoutException($"{Id} was closed before it had started. Try again.")))
            Controller.Dispose();
        var lastCopy = world.SaveAsync().WaitAsync(Presence.Term, services.Time);
        await Outbox.DisposeAsync();
        await lastCopy.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (services.Clustered)
            world.Remove();
        Room.Dispose();
        halting.Dispose();
        closing.Dispose();
    }

    /// <summary>
    /// A task whose commit got no answer may be stored all the same. It must then be done, and not lie there until a restart.
    /// </summary>
    private async Task<TaskInfo?> FindStoredAsync(string id, CancellationToken cancellation)
    {
        var stored = await tasks.FindAsync(id, cancellation);
        if (doubtful.Remove(id) && stored is not null)
            Room.Tasks.Add(stored);
        return stored;
    }

    private async Task SettleAsync(string id)
    {
        while (true)
        {
            await Task.Delay(RetryPeriod, services.Time, Closing);
            Task look = InTurnAsync(() => FindStoredAsync(id, Closing), Closing);
            await look.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (look.IsCompletedSuccessfully)
                return;
        }
    }

    /// <summary>Submissions and amendments take turns, so the board has the store's order and no amendment overwrites another.</summary>
    private async Task<T> InTurnAsync<T>(Func<Task<T>> edit, CancellationToken cancellation)
    {
        await editing.WaitAsync(cancellation);
        try
        {
            return await edit();
        }
        finally
        {
            editing.Release();
        }
    }
}
