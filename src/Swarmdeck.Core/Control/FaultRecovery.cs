using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

/// <summary>
/// Keeps an installation going through faults that halt all of it: make safe, tell a person once, and try again until it clears.
/// A fault is a condition, which is present from when it is thrown until a start-up succeeds.
/// </summary>
/// <remarks>
/// Some faults, such as a stall, pass every start-up and return with the work. Were they called gone at each retry, each would make a new
/// request, and none would stay open for long enough to escalate. So a fault that has come back is on probation: the work must go on for
/// a while before it is called gone.
/// </remarks>
public sealed class FaultRecovery
{
    private const double RetryS = 1;

    /// <summary>However fast a simulator runs, a fault is not tried more often than this.</summary>
    private static readonly TimeSpan ShortestRetry = TimeSpan.FromSeconds(0.25);

    /// <summary>An adapter needs a moment to find a server that has just started, and that is no fault.</summary>
    private static readonly TimeSpan AdapterGrace = TimeSpan.FromSeconds(30);

    /// <summary>All that is asked of a fault that a start-up can find, as a start-up that succeeds is good evidence against it.</summary>
    private static readonly TimeSpan ShortestProbation = TimeSpan.FromSeconds(10);

    /// <summary>A fault that is back within this time never went. It allows for a plan and a drive, and is an assumption.</summary>
    private static readonly TimeSpan LongestRelapse = TimeSpan.FromMinutes(5);

    private readonly ControlRoom room;
    private readonly DateTime began;
    private readonly List<InstallationFaultException> faults = [];
    private readonly Dictionary<Cause, DateTime> clearedAt = [];

    /// <summary>Zero unless a fault has come back.</summary>
    private TimeSpan probation;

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
            DateTime? workBegan = null;
            try
            {
                await startUp();
                room.Conditions.Settle();
                workBegan = room.Clock.UtcNow;
                await recovery.WorkAsync(work, shutdown);
            }
            catch (InstallationFaultException fault)
            {
                await makeSafe(fault.Alarm);
                if (!served && recovery.AwaitsFirstAdapter())
                    room.Report(InstallationState.Starting, "Waiting for the adapter to connect");
                else
                    recovery.Note(fault, room.Clock.UtcNow - workBegan);
            }
            catch (OperationCanceledException) when (!shutdown.IsCancellationRequested)
            {
                // The interlock was locked just as start-up moved something; the next try sees the lock.
            }

            await room.Clock.RestAsync(changed, Math.Max(RetryS, room.Clock.ToRobotS(ShortestRetry)), shutdown);
        }
    }

    private bool AwaitsFirstAdapter() => room.TakesAdapter && room.Clock.UtcNow - began < AdapterGrace;

    private async Task WorkAsync(Func<Task> work, CancellationToken shutdown)
    {
        if (probation == TimeSpan.Zero)
        {
            Clear(_ => true);
            await work();
            return;
        }

        var proof = Task.Delay(probation, room.Clock.Wall, shutdown);
        var working = work();
        if (await Task.WhenAny(working, proof) == proof && proof.IsCompletedSuccessfully)
            Clear(_ => true);
        await working;
    }

    /// <param name="workedFor">How long the work went on before the fault; null if the start-up met it.</param>
    private void Note(InstallationFaultException fault, TimeSpan? workedFor)
    {
        var alarm = fault.Alarm;

        // Any other fault was learned through the link, so that is back.
        if (!fault.LinkLost)
            Clear(earlier => earlier.LinkLost);
        if (faults.TrueForAll(earlier => earlier.Alarm.Cause != alarm.Cause))
            faults.Add(fault);
        probation = ProbationAfter(alarm.Cause, workedFor);

        room.Report(InstallationState.Faulted, alarm.Message);
        room.Conditions.Present(alarm with { TaskId = room.Tasks.Open is [var first, ..] ? first.Info.Id : null });
    }

    private TimeSpan ProbationAfter(Cause cause, TimeSpan? workedFor)
    {
        var hasComeBack = probation > TimeSpan.Zero || room.Clock.UtcNow - clearedAt.GetValueOrDefault(cause) < LongestRelapse;
        if (!hasComeBack)
            return TimeSpan.Zero;

        // The work must get well past the point at which the fault met it.
        var pastTheFault = 2 * (workedFor ?? TimeSpan.Zero);
        return pastTheFault > ShortestProbation ? pastTheFault : ShortestProbation;
    }

    private void Clear(Predicate<InstallationFaultException> isOver)
    {
        foreach (var cause in faults.FindAll(isOver).Select(fault => fault.Alarm.Cause))
        {
            room.Conditions.Gone(cause.Code, cause.RobotId);
            clearedAt[cause] = room.Clock.UtcNow;
        }

        faults.RemoveAll(isOver);
        if (faults.Count == 0)
            probation = TimeSpan.Zero;
    }
}
