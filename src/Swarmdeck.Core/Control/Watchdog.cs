using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Core.Control;

/// <summary>
/// Calls a person when a task makes no progress, or when the control loop itself falls silent. It runs beside the loop, and knows nothing
/// of any kind.
/// </summary>
/// <remarks>
/// Only a new high in a task's share of progress counts, or <see cref="OpenTask.NoteProgress"/>. A new state or detail does not, as work
/// that runs in circles has plenty of those.
/// </remarks>
public sealed class Watchdog(ControlRoom room, IController controller)
{
    [AlarmCode(
        "A task has come no further for 10 minutes of robot time, and no other active request names it.",
        Until = "it gets on or ends")]
    public const string NoProgress = "noProgress";

    [AlarmCode("The control loop has published no frame for 30 s.", Until = "it publishes one")]
    public const string ControlSilent = "controlSilent";

    /// <summary>Twice the slowest change of field that the rough simulators make; an assumption.</summary>
    private const double PatienceS = 600;

    /// <summary>Longer than one exposure is likely to be, so its end was probably never signalled; an assumption.</summary>
    private const double ExposurePatienceS = 7200;

    /// <summary>Looks are counted, and not timed, so that a process which was itself frozen does not blame its loop.</summary>
    private const int MostSilentLooks = 30;

    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(1);

    private static readonly Alarm Silent = new(
        Severity.Critical, ControlSilent,
        $"The control loop has not looked at its robots for {MostSilentLooks} s, so nothing shown of them can be trusted.",
        "Stop the installation, and check the load on the server. If this lasts, start the server again.");

    private Dictionary<OpenTask, Mark> marks = [];
    private HashSet<OpenTask> stalled = [];
    private double lookedS = room.Clock.NowS;
    private long seenSequence;
    private int silentLooks;

    public async Task RunAsync(CancellationToken closing)
    {
        using var timer = new PeriodicTimer(LookPeriod, room.Clock.Wall);
        while (await timer.WaitForNextTickAsync(closing))
            Look();
    }

    /// <summary>Is called about once a second.</summary>
    public void Look()
    {
        var passedS = room.Clock.NowS - lookedS;
        lookedS += passedS;

        // A fault has an alarm of its own, and a start-up may wait long for its adapter or its calibration.
        var isRunning = room.Status.State is InstallationState.Ready or InstallationState.Busy;
        WatchLoop(isRunning);
        if (isRunning && !room.Interlock.Switches.Stopped)
            WatchTasks(passedS);
        else
            ForgetTasksThatAreOver();
    }

    private void WatchLoop(bool isRunning)
    {
        var sequence = room.View.Newest.Frame.Sequence;
        silentLooks = isRunning && sequence == seenSequence ? silentLooks + 1 : 0;
        seenSequence = sequence;
        if (silentLooks >= MostSilentLooks)
            room.Conditions.Present(Silent);
        else
            room.Conditions.Gone(ControlSilent);
    }

    private void WatchTasks(double passedS)
    {
        marks = Judged().ToDictionary(task => task, task => Next(task, passedS));
        var before = stalled;
        stalled = [.. marks.Keys.Where(task => marks[task].IdleS > PatienceFor(task) && !room.Conditions.Names(task.Info.Id, NoProgress))];
        if (stalled.Count == 0)
            room.Conditions.Gone(NoProgress, why: "The work goes on");
        else if (before.Count > 0 && stalled.Except(before).FirstOrDefault() is { } another)
            room.Conditions.Restate(AlarmOf(another));
        else
            room.Conditions.Present(AlarmOf(stalled.First()));
    }

    /// <summary>The time until work may go on again is not counted, but neither does it show that a stall is over.</summary>
    private void ForgetTasksThatAreOver()
    {
        stalled.RemoveWhere(task => task.Info.Finished);
        if (stalled.Count == 0)
            room.Conditions.Gone(NoProgress, why: "The task is over");
    }

    /// <summary>Those at work. If no robot has any, the oldest that waits: the others only wait their turn.</summary>
    private IEnumerable<OpenTask> Judged()
    {
        var open = room.Tasks.Open;
        var working = open.Where(task => task.Info.State != TaskState.Queued).ToList();
        var robotsAreIdle = working.TrueForAll(controller.Tasks.WorksAside);
        return robotsAreIdle ? working.Union(open.Where(task => !controller.Tasks.WorksAside(task)).Take(1)) : working;
    }

    private Mark Next(OpenTask task, double passedS)
    {
        var now = new Mark(task.Steps, task.Info.Progress, IdleS: 0);
        if (!marks.TryGetValue(task, out var last) || (now.Steps > 0 ? now.Steps > last.Steps : now.Share > last.Share))
            return now;

        // No time scale makes a computer faster, so work beside the loop is timed by the wall.
        return last with { IdleS = last.IdleS + (controller.Tasks.WorksAside(task) ? LookPeriod.TotalSeconds : passedS) };
    }

    private double PatienceFor(OpenTask task) =>
        task.Info.State == TaskState.Queued && room.Interlock.Exposing ? ExposurePatienceS : PatienceS;

    private Alarm AlarmOf(OpenTask task)
    {
        var info = task.Info;
        var lastWord = info.Detail is { Length: > 0 } detail ? $" Its last word was: {detail.TrimEnd('.')}." : "";
        var message = $"{info.Title} has made no progress for {marks[task].IdleS / 60:0} minutes.{lastWord}";
        return new Alarm(Severity.Critical, NoProgress, message, "See what it is waiting for and mend that, or cancel it.")
        {
            TaskId = info.Id,
        };
    }

    /// <summary>The furthest that a task has come, and for how long it has come no further.</summary>
    private readonly record struct Mark(long Steps, double Share, double IdleS);
}
