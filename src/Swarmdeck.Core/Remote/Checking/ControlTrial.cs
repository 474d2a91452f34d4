using System.Net.WebSockets;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Remote.Checking;

/// <summary>Gives an adapter to its kind's real controller, so that its answers are judged as the server would judge them.</summary>
public sealed class ControlTrial(IKind kind, InstallationSpec spec) : IAsyncDisposable
{
    /// <summary>Time to calibrate a slow camera and identify the robots through it, or to park them.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>A subsystem may need some frames after start-up to be sure of itself.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan LookPeriod = TimeSpan.FromMilliseconds(100);

    private readonly Rehearsal rehearsal = new(
        kind,
        spec,
        clock: new RobotClock(TimeProvider.System, spec.Driver.TimeScale),
        lease: new Lease(ProtocolProbe.Epoch, TimeProvider.System));

    public IReadOnlyList<string> RobotIds => Room.View.Newest.Scene.RobotIds;

    private ControlRoom Room => rehearsal.Room;

    private IEnumerable<Alarm> Alarms =>
        rehearsal.Store.All<AttentionRaised>().Select(raised => raised.Alarm).DistinctBy(alarm => alarm.Cause);

    /// <param name="mayMove">Without it the installation is stopped throughout. With it, a kind that can park its robots does so.</param>
    public async Task RunAsync(WebSocket socket, bool mayMove, Action<Finding> report, CancellationToken cancellation)
    {
        if (!mayMove)
            await Room.Interlock.StopAsync();
        var serving = Room.Adapter.ServeAsync(socket, Room, cancellation);
        await UntilAsync(() => Room.Adapter.HasServed || serving.IsCompleted, Patience, cancellation);

        _ = rehearsal.StartAsync(cancellation);
        var started = await UntilAsync(
            () => Room.Status.State != InstallationState.Starting || serving.IsCompleted, Patience, cancellation);
        var isReady = started && Room.Status.State == InstallationState.Ready;
        report(new Finding("Brings the installation up", isReady ? null : WhyNotReady()));
        if (!isReady)
            return;

        await UntilAsync(() => Room.Subsystems.All(part => part.Healthy) || Alarms.Any(), Settling, cancellation);
        foreach (var part in Room.Subsystems)
            report(new Finding($"{part.Name}: {part.Detail}", part.Healthy ? null : "It is not well."));
        if (mayMove && kind.TaskTypes.Contains(FibreTasks.Park))
            report(new Finding("Parks the robots", await ParkAsync(cancellation)));
        report(new Finding("Raises no alarm", Alarms.Any() ? WordsOfAlarms() : null));
    }

    public ValueTask DisposeAsync() => rehearsal.DisposeAsync();

    /// <summary>False if the time ran out.</summary>
    private static async Task<bool> UntilAsync(Func<bool> condition, TimeSpan atMost, CancellationToken cancellation)
    {
        for (var waited = TimeSpan.Zero; !condition(); waited += LookPeriod)
        {
            if (waited > atMost)
                return false;
            await Task.Delay(LookPeriod, cancellation);
        }

        return true;
    }

    private string WordsOfAlarms() => string.Join(" ", Alarms.Select(alarm => $"{alarm.Message} {alarm.Advice}"));

    private string WhyNotReady() => Alarms.Any() ? WordsOfAlarms() : "The connection ended, or the start-up did not, before it was ready.";

    private async Task<string?> ParkAsync(CancellationToken cancellation)
    {
        var task = await rehearsal.SubmitAsync(FibreTasks.Park.Body(new()));
        await UntilAsync(() => task.Info.Finished || Room.Status.State == InstallationState.Faulted, Patience, cancellation);
        return task.Info.State == TaskState.Succeeded ? null : task.Info.Detail;
    }
}
