using System.Text.Json;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Time;
using Swarmdeck.Server.Replay;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>One installation in this process: its control room, its controller, and the loop that keeps that controller running.</summary>
internal sealed partial class InstallationHost : IAsyncDisposable
{
    private const int MostOpenTasks = 10_000;
    private static readonly TimeSpan RestartDelay = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource closing = new();
    private readonly SemaphoreSlim editing = new(1);
    private readonly TaskStore tasks;
    private readonly ILogger logger;
    private Task loop = Task.CompletedTask;

    /// <exception cref="InputException">The spec is wrong.</exception>
    public InstallationHost(StoredInstallation stored, Database database, string folder, TimeProvider time, ILogger logger)
    {
        var spec = stored.Spec;
        (Kind, Closing, tasks, this.logger) = (KindOf(spec), closing.Token, new TaskStore(database), logger);
        Outbox = new Outbox(spec.Id, database, logger);
        Room = new ControlRoom(spec, stored.Switches, Outbox, new RobotClock(time, spec.Driver.TimeScale), folder);
        Controller = Kind.CreateController(Room);
    }

    public string Id => Room.Spec.Id;

    public IKind Kind { get; }

    public ControlRoom Room { get; }

    public IController Controller { get; }

    public Outbox Outbox { get; }

    /// <summary>Cancelled when the installation is deleted or the server stops.</summary>
    public CancellationToken Closing { get; }

    /// <summary>Puts up the tasks that were open when the server last ran, and starts the loop.</summary>
    public async Task StartAsync()
    {
        foreach (var task in await tasks.OpenAsync(Id, Closing))
            Room.Tasks.Add(task).Report(TaskState.Queued, "Waiting for the installation to start");
        loop = Task.WhenAll(Task.Run(RunAsync, CancellationToken.None), Task.Run(() => FlightRecorder.RunAsync(Room, Closing), CancellationToken.None));
    }

    /// <summary>Checks, stores and queues a task. If one with this id is stored already, that one is the answer.</summary>
    public async Task<TaskInfo> SubmitAsync(string id, JsonElement body, CancellationToken cancellation)
    {
        var request = TaskRequest.From(body, Kind.Info.TaskTypes);
        var accepted = await Controller.AcceptAsync(request, cancellation);
        return await InTurnAsync(async () =>
        {
            if (await tasks.FindAsync(id, cancellation) is { } earlier)
                return earlier;
            if (Room.Tasks.Open.Count >= MostOpenTasks)
                throw new TooManyException($"{Id} has {MostOpenTasks} open tasks, which is the limit. Let some finish, or cancel them.");

            var task = new TaskInfo { Id = id, InstallationId = Id, Type = request.Type, Title = accepted.Title, Parameters = accepted.Parameters };
            var stored = await tasks.AddAsync(task);
            Room.Tasks.Add(stored);
            return stored;
        }, cancellation);
    }

    public Task AmendAsync(OpenTask task, JsonElement amendment, CancellationToken cancellation) => InTurnAsync(async () =>
    {
        await task.AmendAsync(await Controller.AmendAsync(task.Info, amendment, cancellation)).ConfirmedAsync();
        return task;
    }, cancellation);

    public Installation Describe(bool withRobots)
    {
        var (spec, switches, condition) = (Room.Spec, Room.Interlock.Switches, Room.Condition);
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
    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Controller.Dispose();
        await Outbox.DisposeAsync();
        Room.Dispose();
        closing.Dispose();
    }

    /// <summary>Checks what every kind's spec has.</summary>
    public static IKind KindOf(InstallationSpec spec)
    {
        if (!IdPattern().IsMatch(spec.Id))
            throw new InputException("id must be 1 to 64 letters, digits, '-' and '_'.");
        Require.Text(spec.Name ?? spec.Id, 100, "name");
        var kind = KnownKinds.Named(spec.Kind);
        var driver = Spelling.Pick("driver type", spec.Driver.Type, kind.Info.Drivers, name => name);
        Require.InRange(spec.Driver.TimeScale, 0.01, 10_000, "driver.timeScale");
        return driver is DriverSpec.Simulator or DriverSpec.Remote || spec.Driver.TimeScale == 1
            ? kind
            : throw new InputException("driver.timeScale must be 1 for real robots.");
    }

    private Robot RobotOf(Scene scene, Frame frame, int index) =>
        scene.Unpack(frame, index) with { DisabledReason = Room.Interlock.Switches.Disabled.GetValueOrDefault(scene.RobotIds[index]) };

    private async Task RunAsync()
    {
        while (true)
        {
            try
            {
                await Controller.RunAsync(Closing);
            }
            catch (Exception error) when (!Closing.IsCancellationRequested)
            {
                LogCrash(logger, error, Id);
                Room.Report(InstallationState.Faulted, "Restarting after an error");
                Room.Raise(new Alarm(Severity.Critical, "controllerError", $"The controller met an error and is starting again: {error.Message}",
                    "It measures before it moves anything. If this repeats, stop the installation and read the server's log."));
            }

            await Task.Delay(RestartDelay, Room.Clock.Wall, Closing);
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

    [LoggerMessage(LogLevel.Error, "The controller of installation {InstallationId} failed and will run again")]
    private static partial void LogCrash(ILogger logger, Exception error, string installationId);
}
