using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Control;

/// <summary>Where an installation's controller meets the rest of the program: tasks and switches come in, frames and news go out.</summary>
public sealed class ControlRoom : IDisposable
{
    private volatile Condition condition = new(InstallationState.Starting, "Starting");

    /// <param name="dataFolder">Where a simulator may keep its world; null to keep it in memory.</param>
    /// <param name="lease">Null where nobody else could be in control.</param>
    public ControlRoom(
        InstallationSpec spec, Switches switches, IInstallationStore store, RobotClock clock, string? dataFolder, Lease? lease = null)
    {
        Spec = spec;
        Store = store;
        Clock = clock;
        DataFolder = dataFolder;
        Lease = lease ?? new Lease(epoch: 0, clock.Wall);
        Jobs = new JobRunner(clock.Wall);
        Interlock = new Interlock(switches, store, Changed);
        Tasks = new TaskBoard(store, Changed);
        View = new LiveView(clock);
        Commands = new CommandLog(clock);
        Adapter = new AdapterPort(Changed, Lease);
    }

    public InstallationSpec Spec { get; }

    public IInstallationStore Store { get; }

    public RobotClock Clock { get; }

    public string? DataFolder { get; }

    /// <summary>Every driver checks this before each send.</summary>
    public Lease Lease { get; }

    public JobRunner Jobs { get; init; }

    public Interlock Interlock { get; }

    public TaskBoard Tasks { get; }

    public LiveView View { get; }

    public CommandLog Commands { get; }

    public AdapterPort Adapter { get; }

    /// <summary>Raised when a task, a switch or the adapter changes, to wake a loop at rest.</summary>
    public Signal Changed { get; } = new();

    /// <summary>Set by a hardware driver that finds an emulator at the other end.</summary>
    public bool Emulated { get; set; }

    public bool Simulated => Spec.Driver.Type == DriverSpec.Simulator || Adapter.Simulated || Emulated;

    public Condition Condition => condition;

    public IReadOnlyList<Subsystem> Subsystems { get; set; } = [];

    /// <summary>Shows what the controller is doing. A new state is also announced as an event.</summary>
    public void Report(InstallationState state, string detail)
    {
        var before = condition;
        condition = new Condition(state, detail);
        if (state != before.State)
            _ = Store.WriteAsync(new ConditionChanged(condition));
    }

    /// <summary>Calls for a person. While a request with the same code and robot is open or shelved, this only adds to its count.</summary>
    public void Raise(Alarm alarm) => _ = Store.WriteAsync(new AttentionRaised(alarm));

    /// <summary>Calls for one person. Gives who acknowledged, or null if the request was resolved or withdrawn instead.</summary>
    public Task<string?> AskAsync(string person, Alarm alarm, CancellationToken cancellation)
    {
        var call = new PersonalCall(Guid.NewGuid().ToString("N"), person);
        Raise(alarm with { For = call });
        return Store.AwaitAnswerAsync(call.RequestId, cancellation);
    }

    /// <summary>Resolves the requests with this code and robot, because their cause has gone. They stay in the history.</summary>
    public void Withdraw(string code, string? robotId, string why) => _ = Store.WriteAsync(new AttentionWithdrawn(code, robotId, why));

    public void Dispose() => Interlock.Dispose();
}

public sealed record Condition(InstallationState State, string Detail);

/// <summary>The makings of an <see cref="AttentionRequest"/>.</summary>
public sealed record Alarm(Severity Severity, string Code, string Message, string Advice)
{
    public string? RobotId { get; init; }

    public string? TaskId { get; init; }

    public PersonalCall? For { get; init; }
}

/// <summary>Makes a request one person's: it is never grouped with another, and only they can acknowledge it.</summary>
public sealed record PersonalCall(string RequestId, string Person);

/// <summary>
/// Something that the whole installation needs has failed. Its task waits, and goes on once the controller has recovered.
/// </summary>
public sealed class InstallationFaultException(Alarm alarm) : Exception(alarm.Message)
{
    public Alarm Alarm => alarm;
}
