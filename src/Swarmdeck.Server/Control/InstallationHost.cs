using System.Text.Json;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Time;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.Replay;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>One installation in this process: its control room, its controller, and the loop that keeps that controller running.</summary>
internal sealed partial class InstallationHost : IAsyncDisposable
{
    private const int MostOpenTasks = 10_000;
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource halting = new();
    private readonly CancellationTokenSource closing = new();
    private readonly SemaphoreSlim editing = new(1);
    private readonly HashSet<string> doubtful = [];
    private readonly Surroundings surroundings;
    private readonly WorldCopy world;
    private readonly TaskStore tasks;
    private readonly Lazy<Task> disposal;
    private Task loop = Task.CompletedTask;

    private InstallationHost(Tenure tenure, WorldCopy world, Surroundings surroundings)
    {
        var (spec, switches) = tenure.Stored;
        var time = surroundings.Time;
        Kind = KindOf(spec, surroundings.Settings.Kinds);
        Database = tenure.Database;
        Closing = closing.Token;
        (this.surroundings, this.world, tasks, disposal) = (surroundings, world, new TaskStore(Database), new(CloseAsync));
        Outbox = new Outbox(spec.Id, Database, surroundings.Logger) { Preface = surroundings.Clustered ? world.SaveAsync : null };
        var clock = new RobotClock(time, spec.Driver.TimeScale);
        Room = new ControlRoom(spec, switches, Outbox, clock, surroundings.Data.Of(spec.Id), tenure.Lease) { Jobs = surroundings.Jobs };
        var trail = new TaskTrail(surroundings.Logger);
        Room.Tasks.Moved += task => trail.Note(task, time.GetUtcNow());
        try
        {
            surroundings.CheckFit(Kind, spec);
            Controller = Kind.CreateController(Room);
        }
        catch (InputException error)
        {
            Controller = new UnusableController(Room, error.Message);
        }
    }

    public string Id => Room.Spec.Id;

    public IKind Kind { get; }

    public ControlRoom Room { get; }

    public IController Controller { get; }

    public Outbox Outbox { get; }

    /// <summary>Refuses writes once another node has taken over.</summary>
    public Database Database { get; }

    /// <summary>Cancelled once the robots are halted, when the installation is deleted or edited, or leaves this process.</summary>
    public CancellationToken Closing { get; }

    /// <summary>Puts up the tasks that were open when the installation last ran, here or on another node, and starts the loop.</summary>
    public static async Task<InstallationHost> StartAsync(Tenure tenure, Surroundings surroundings)
    {
        var id = tenure.Stored.Spec.Id;
        var world = new WorldCopy(new InstallationStore(tenure.Database), id, surroundings.Data.Of(id), surroundings.Time);
        await world.RestoreAsync(overwrite: surroundings.Clustered);
        var open = await new TaskStore(tenure.Database).OpenAsync(id, CancellationToken.None);

        var host = new InstallationHost(tenure, world, surroundings);
        var room = host.Room;
        var token = host.halting.Token;
        foreach (var task in open.Select(room.Tasks.Add).Where(task => task.Info.State != TaskState.Queued))
            task.Report(TaskState.Queued, "Waiting for the installation to start");
        if (tenure.LostNode is { } lost)
        {
            room.Raise(new Alarm(Severity.Warning, "nodeLost",
                $"Node {lost} was lost, and {surroundings.Settings.NodeName} has taken control.",
                "The robots are measured before work goes on by itself. Find out why the node was lost; the system page says if it is back."));
        }

        host.loop = Task.WhenAll(
            Task.Run(() => new ControlLoop(room, host.Controller, host.Outbox, surroundings.Logger).RunAsync(token)),
            Task.Run(() => FlightRecorder.RunAsync(room, token)),
            Task.Run(() => world.KeepAsync(TimeSpan.FromSeconds(surroundings.Clustered ? 0.1 : 15), token)));
        return host;
    }

    /// <summary>Checks, stores and queues a task. If one with this id is stored already, that one is the answer.</summary>
    public async Task<TaskInfo> SubmitAsync(string id, JsonElement body, CancellationToken cancellation)
    {
        var request = TaskRequest.From(body, Kind.Info.TaskTypes);
        var accepted = await Controller.AcceptAsync(request, cancellation);
        return await InTurnAsync(async () =>
        {
            if (await FindStoredAsync(id, cancellation) is { } earlier)
                return earlier;
            if (Room.Tasks.Open.Count >= MostOpenTasks)
                throw new TooManyException($"{Id} has {MostOpenTasks} open tasks, which is the limit. Let some finish, or cancel them.");

            var task = new TaskInfo { Id = id, InstallationId = Id, Type = request.Type, Title = accepted.Title, Parameters = accepted.Parameters };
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
        await task.AmendAsync(await Controller.AmendAsync(task.Info, amendment, cancellation)).ConfirmedAsync();
        return task;
    }, cancellation);

    public Installation Describe(bool withRobots)
    {
        var spec = Room.Spec;
        var switches = Room.Interlock.Switches;
        var condition = Room.Status;
        var (scene, frame) = Room.View.Newest;
        var indices = Enumerable.Range(0, scene.RobotIds.Count);
        return new Installation
        {
            Id = spec.Id,
            Kind = spec.Kind,
            Name = spec.Name ?? spec.Id,
            Preset = spec.Preset,
            Driver = spec.Driver,
            Settings = spec.Settings,
            State = switches.Stopped ? InstallationState.Stopped : condition.State,
            Detail = switches.Stopped && condition.State != InstallationState.Faulted ? "Stopped by an operator" : condition.Detail,
            Simulated = Room.Simulated,
            Exposing = Room.Interlock.Exposing,
            OpenTasks = Room.Tasks.Open.Count,
            Subsystems = Room.Subsystems,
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

    /// <summary>Checks what every kind's spec has.</summary>
    public static IKind KindOf(InstallationSpec spec, IReadOnlyList<IKind>? kinds = null)
    {
        if (!IdPattern().IsMatch(spec.Id))
            throw new InputException("id must be 1 to 64 letters, digits, '-' and '_'.");
        Require.Text(spec.Name ?? spec.Id, 100, "name");
        var kind = Spelling.Pick("kind", spec.Kind, kinds ?? KnownKinds.All, known => known.Info.Name);
        var driver = Spelling.Pick("driver type", spec.Driver.Type, kind.Info.Drivers, name => name);
        Require.InRange(spec.Driver.TimeScale, 0.01, 10_000, "driver.timeScale");
        return driver is DriverSpec.Simulator or DriverSpec.Remote || spec.Driver.TimeScale == 1
            ? kind
            : throw new InputException("driver.timeScale must be 1 for real robots.");
    }

    private Robot RobotOf(Scene scene, Frame frame, int index) =>
        scene.Unpack(frame, index) with { DisabledReason = Room.Interlock.Switches.Disabled.GetValueOrDefault(scene.RobotIds[index]) };

    private async Task CloseAsync()
    {
        await halting.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await closing.CancelAsync();
        Controller.Dispose();
        var lastCopy = world.SaveAsync().WaitAsync(Presence.Term, surroundings.Time);
        await Outbox.DisposeAsync();
        await lastCopy.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (surroundings.Clustered)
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
        for (Task? look = null; look is not { IsCompletedSuccessfully: true };)
        {
            await Task.Delay(RetryPeriod, surroundings.Time, Closing);
            await (look = InTurnAsync(() => FindStoredAsync(id, Closing), Closing)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex IdPattern();
}
