using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Control;

/// <summary>Where an installation's controller meets the rest of the program: tasks and switches come in, frames and news go out.</summary>
public sealed class ControlRoom : IDisposable
{
    private volatile ControllerStatus status = new(InstallationState.Starting, "Starting");

    /// <param name="dataFolder">Where a simulator may keep its world; null to keep it in memory.</param>
    /// <param name="lease">Null where nobody else could be in control.</param>
    public ControlRoom(
        InstallationSpec spec, Switches switches, IInstallationStore store, RobotClock clock, string? dataFolder,
        Lease? lease = null, ILogger? log = null)
    {
        Spec = spec;
        Store = store;
        Clock = clock;
        DataFolder = dataFolder;
        Lease = lease ?? new Lease(epoch: 0, clock.Wall);
        Log = log ?? NullLogger.Instance;
        Jobs = new JobRunner(clock.Wall);
        Interlock = new Interlock(switches, store, Changed, Log);
        Conditions = new Conditions(store, Log);
        Tasks = new TaskBoard(store, Changed);
        View = new LiveView(clock);
        Commands = new CommandLog(clock);
        Adapter = new AdapterPort(Changed, Lease);
        TakesAdapter = spec.Driver.Type == DriverSpec.Remote;
        clock.RobotsAreReal = () => !Simulated;
    }

    public InstallationSpec Spec { get; }

    public IInstallationStore Store { get; }

    public RobotClock Clock { get; }

    public string? DataFolder { get; }

    public Lease Lease { get; }

    /// <summary>Its category names the installation, so no message need.</summary>
    public ILogger Log { get; }

    public JobRunner Jobs { get; init; }

    /// <summary>
    /// The <see cref="Kinds.ISiteCalls.Document"/> as it was stored at the start, if there is one. It stands in for the spec's layout, and
    /// so is needed before the first task can be checked.
    /// </summary>
    public byte[]? EditedSite { get; init; }

    /// <summary>Null where there are none to observe. It is set before the controller runs.</summary>
    public IProgrammePlanner? Programmes { get; set; }

    public Interlock Interlock { get; }

    /// <summary>For what is wrong now, and will end. <see cref="Raise"/> is for what has happened.</summary>
    public Conditions Conditions { get; }

    public TaskBoard Tasks { get; }

    public LiveView View { get; }

    public CommandLog Commands { get; }

    public Readings Readings { get; } = new();

    public AdapterPort Adapter { get; }

    /// <summary>So for the remote driver. A kind sets it where only a part, such as a camera, is behind an adapter.</summary>
    public bool TakesAdapter { get; set; }

    /// <summary>Raised when a task, a switch or the adapter changes, to wake a loop at rest.</summary>
    public Signal Changed { get; } = new();

    /// <summary>Set by a hardware driver that finds an emulator at the other end.</summary>
    public bool Emulated { get; set; }

    public bool Simulated => Spec.Driver.Type == DriverSpec.Simulator || Adapter.Simulated || Emulated;

    public ControllerStatus Status => status;

    public IReadOnlyList<Subsystem> Subsystems { get; set; } = [];

    /// <summary>Shows what the controller is doing. A new state is also announced as an event.</summary>
    public void Report(InstallationState state, string detail)
    {
        var before = status;
        status = new ControllerStatus(state, detail);
        if (state == before.State)
            return;

        Log.StateChanged(state, detail);
        _ = Store.WriteAsync(new StatusChanged(status));
    }

    /// <summary>
    /// Tells a person of an event, such as a failed task. Its request is never active, and stays until someone deals with it. While one
    /// with the same cause is open or shelved, this only adds to its count.
    /// </summary>
    public void Raise(Alarm alarm)
    {
        Log.EventRaised(alarm.Cause, alarm.Message);
        _ = Store.WriteAsync(new AttentionRaised(alarm));
    }

    public void Dispose() => Interlock.Dispose();
}

/// <summary>What a controller is doing.</summary>
public sealed record ControllerStatus(InstallationState State, string Detail);
