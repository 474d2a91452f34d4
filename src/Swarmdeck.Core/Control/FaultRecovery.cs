using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

/// <summary>
/// Keeps an installation going through faults that halt all of it: make safe, tell a person once, and try again until it clears.
/// </summary>
public static class FaultRecovery
{
    private const double RetryS = 1;

    /// <summary>An adapter needs a moment to find a server that has just started, and that is no fault.</summary>
    private static readonly TimeSpan AdapterGrace = TimeSpan.FromSeconds(30);

    /// <param name="startUp">Brings the installation up from nothing known, or throws an <see cref="InstallationFaultException"/>.</param>
    /// <param name="work">Runs until a fault or the shutdown.</param>
    /// <param name="makeSafe">Called at each fault, and at each failed try after it.</param>
    public static async Task RunAsync(
        ControlRoom room, Func<Task> startUp, Func<Task> work, Func<Alarm, Task> makeSafe, CancellationToken shutdown)
    {
        var began = room.Clock.UtcNow;
        string? told = null;
        while (true)
        {
            var changed = room.Changed.Next;
            var served = room.Adapter.HasServed;
            try
            {
                await startUp();
                told = null;
                await work();
            }
            catch (InstallationFaultException fault)
            {
                await makeSafe(fault.Alarm);
                if (room.Spec.Driver.Type == DriverSpec.Remote && !served && room.Clock.UtcNow - began < AdapterGrace)
                {
                    room.Report(InstallationState.Starting, "Waiting for the adapter to connect");
                }
                else if (told != fault.Alarm.Code)
                {
                    told = fault.Alarm.Code;
                    room.Report(InstallationState.Faulted, fault.Alarm.Message);
                    room.Raise(fault.Alarm with { TaskId = room.Tasks.Open is [var first, ..] ? first.Info.Id : null });
                }
            }
            catch (OperationCanceledException) when (!shutdown.IsCancellationRequested)
            {
                // The interlock was locked just as start-up moved something; the next try sees the lock.
            }

            await room.Clock.RestAsync(changed, Math.Max(RetryS, room.Clock.ToRobotS(TimeSpan.FromSeconds(0.25))), shutdown);
        }
    }
}
