using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

/// <summary>
/// Keeps an installation going through faults that halt all of it: make safe, tell a person once, and try again until it clears.
/// A fault is a condition, which is present from when it is thrown until a start-up succeeds.
/// </summary>
public sealed class FaultRecovery
{
    private const double RetryS = 1;

    /// <summary>However fast a simulator runs, a fault is not tried more often than this.</summary>
    private static readonly TimeSpan ShortestRetry = TimeSpan.FromSeconds(0.25);

    /// <summary>An adapter needs a moment to find a server that has just started, and that is no fault.</summary>
    private static readonly TimeSpan AdapterGrace = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Some faults pass every start-up and return with the work. One that is back within this time must stay away for as long before it is
    /// called gone, or each retry would make a new request.
    /// </summary>
    private static readonly TimeSpan Probation = TimeSpan.FromSeconds(10);

    private readonly ControlRoom room;
    private readonly DateTime began;
    private readonly List<InstallationFaultException> faults = [];
    private readonly Dictionary<Cause, DateTime> clearedAt = [];
    private bool relapsed;

    private FaultRecovery(ControlRoom room)
    {
        this.room = room;
        began = room.Clock.UtcNow;
    }

    /// <param name="startUp">
    /// Brings the installation up from nothing known, or throws an <see cref="InstallationFaultException"/>. It reports every condition
    /// that it finds: those from before that it does not mention are then withdrawn.
    /// </param>
    /// <param name="work">Runs until a fault or the shutdown.</param>
    /// <param name="makeSafe">Called at each fault, and at each failed try after it.</param>
    public static async Task RunAsync(
        ControlRoom room, Func<Task> startUp, Func<Task> work, Func<Alarm, Task> makeSafe, CancellationToken shutdown)
    {
        var recovery = new FaultRecovery(room);
        while (true)
        {
            var changed = room.Changed.Next;
            var served = room.Adapter.HasServed;
            try
            {
                await startUp();
                room.Conditions.Settle();
                await recovery.WorkAsync(work, shutdown);
            }
            catch (InstallationFaultException fault)
            {
                await makeSafe(fault.Alarm);
                if (!served && recovery.AwaitsFirstAdapter())
                    room.Report(InstallationState.Starting, "Waiting for the adapter to connect");
                else
                    recovery.Note(fault);
            }
            catch (OperationCanceledException) when (!shutdown.IsCancellationRequested)
            {
                // The interlock was locked just as start-up moved something; the next try sees the lock.
            }

            await room.Clock.RestAsync(changed, Math.Max(RetryS, room.Clock.ToRobotS(ShortestRetry)), shutdown);
        }
    }

    private bool AwaitsFirstAdapter() => room.Spec.Driver.Type == DriverSpec.Remote && room.Clock.UtcNow - began < AdapterGrace;

    private async Task WorkAsync(Func<Task> work, CancellationToken shutdown)
    {
        if (!relapsed)
        {
            Clear(_ => true);
            await work();
            return;
        }

        var probation = Task.Delay(Probation, room.Clock.Wall, shutdown);
        var working = work();
        if (await Task.WhenAny(working, probation) == probation && probation.IsCompletedSuccessfully)
            Clear(_ => true);
        await working;
    }

    private void Note(InstallationFaultException fault)
    {
        var alarm = fault.Alarm;

        // Any other fault was learned through the link, so that is back.
        if (!fault.LinkLost)
            Clear(earlier => earlier.LinkLost);
        if (faults.TrueForAll(earlier => earlier.Alarm.Cause != alarm.Cause))
        {
            faults.Add(fault);
            relapsed |= room.Clock.UtcNow - clearedAt.GetValueOrDefault(alarm.Cause) < Probation;
        }

        room.Report(InstallationState.Faulted, alarm.Message);
        room.Conditions.Present(alarm with { TaskId = room.Tasks.Open is [var first, ..] ? first.Info.Id : null });
    }

    private void Clear(Predicate<InstallationFaultException> isOver)
    {
        foreach (var cause in faults.FindAll(isOver).Select(fault => fault.Alarm.Cause))
        {
            room.Conditions.Gone(cause.Code, cause.RobotId);
            clearedAt[cause] = room.Clock.UtcNow;
        }

        faults.RemoveAll(isOver);
        relapsed &= faults.Count > 0;
    }
}
