using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Time;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>
/// A night's report as it grows. It is the task's result, from which the night goes on after a stop, a fault or a restart.
/// </summary>
internal sealed class NightJournal
{
    private static readonly TimeSpan RefreshPeriod = TimeSpan.FromMilliseconds(500);

    private readonly OpenTask task;
    private readonly RobotClock clock;
    private readonly bool simulated;
    private readonly DateTime? startTime;
    private readonly List<NightSpan> timeline;

    // When the night began, on the robots' present clock.
    private readonly double originS;

    // Replaced, never changed, as an amendment reads it from the thread of its request.
    private volatile ImmutableList<ObservedField> fields;

    private string detail = "Starting";
    private DateTime shownAt;

    public NightJournal(OpenTask task, ControlRoom room)
    {
        this.task = task;
        clock = room.Clock;
        simulated = room.Simulated;
        var before = FibreTasks.Night.ResultOf(task.Info) ?? new NightReport();
        timeline = [.. before.Timeline];
        fields = [.. before.Fields];
        Current = before.Current;
        startTime = before.StartTime ?? (simulated ? Schedule.StartTime : clock.UtcNow.AddSeconds(-before.DurationS));
        originS = clock.NowS - before.DurationS;
        if (before.Bookmark?.As<Bookmark>() is not { } mark)
            return;

        ServedPause = mark.ServedPause;
        ExposuresBefore = mark.ExposuresBefore;
        Earned = mark.Earned;
        Interruption = mark.Cause;
        originS -= RobotSecondsSince(mark);
    }

    public NightSchedule Schedule => FibreTasks.ScheduleOf(task.Info, fields, Current);

    /// <summary>The entries that are over.</summary>
    public IReadOnlyList<ObservedField> Fields => fields;

    public double NowS => clock.NowS - originS;

    /// <summary>How long the present phase has lasted.</summary>
    public double PhaseS => NowS - timeline[^1].FromS;

    public NightPhase? Phase => timeline.Count > 0 ? timeline[^1].Phase : null;

    public ObservedField? Current { get; set; }

    /// <summary>What the field in hand earns its programme, if its exposure is finished with the fibres as they stand.</summary>
    public ExposureCredit? Earned { get; set; }

    /// <summary>How far the night has got, from 0 to 1, where its schedule does not tell.</summary>
    public Func<double>? Share { get; set; }

    /// <summary>Why time is being lost; null if it is not.</summary>
    public string? LosingTo => timeline is [.., { Phase: NightPhase.Lost } last] ? last.Cause : null;

    /// <summary>The id of the last pause that ran its length.</summary>
    public string? ServedPause { get; set; }

    /// <summary>The interlock's count of exposures when the field in hand was begun.</summary>
    public int ExposuresBefore { get; set; }

    /// <summary>Why the night was broken off, if it is being taken up again.</summary>
    public string? Interruption { get; }

    /// <summary>
    /// Whether the field in hand outlasts a stop or a restart. An outside system's exposure goes on whatever happens here, and it may yet
    /// begin one while the fibres stand.
    /// </summary>
    private bool FieldOutlastsBreak => Schedule.Handshake == Handshake.External && Phase is NightPhase.Configured or NightPhase.Exposing;

    /// <summary>Null in a simulated night that has no start time.</summary>
    public DateTime? TimeIn(double seconds) => simulated ? startTime?.AddSeconds(NowS + seconds) : clock.UtcNow.AddSeconds(seconds);

    /// <summary>The entries still to observe, the one in hand included.</summary>
    public IEnumerable<NightEntry> Remaining(NightSchedule schedule) =>
        schedule.Fields.Where(entry => !entry.Skipped && !fields.Exists(done => done.EntryId == entry.Id));

    /// <summary>Begins a phase. The change is stored and announced as an event, whose detail begins with the phase's name.</summary>
    public void Enter(NightPhase phase, string words, string? cause = null)
    {
        Begin(phase, words, cause);
        Show();
    }

    /// <summary>Ends the field in hand, observed or failed.</summary>
    /// <param name="credit">Is stored with the report that has the field, so that no crash can leave one without the other.</param>
    public void Close(ObservedField field, ExposureCredit? credit = null)
    {
        fields = fields.Add(field);
        var words = field.Failure is null
            ? $"Done: {field.Name}, {field.OnTarget} of {field.Assigned} on target"
            : $"Failed: {field.Name}";
        Earned = null;
        Begin(NightPhase.Done, words, cause: null);
        Show(credit: credit);
        Current = null;
    }

    /// <summary>Drops the field in hand; all the time spent on it, up to now, gave nothing.</summary>
    public void Lose(string cause)
    {
        Earned = null;
        Extend();
        var first = timeline.FindLastIndex(span => span.Phase is NightPhase.Done or NightPhase.Lost) + 1;
        var fromS = first < timeline.Count ? timeline[first].FromS : timeline.LastOrDefault()?.ToS ?? 0;
        timeline.RemoveRange(first, timeline.Count - first);
        if (timeline is [.., { Phase: NightPhase.Lost } last] && last.Cause == cause && Current is null)
            timeline[^1] = last with { ToS = Rounded(NowS) };
        else
            timeline.Add(new NightSpan(NightPhase.Lost, fromS, Rounded(NowS), Current?.EntryId, cause));
    }

    /// <summary>Brings the shown report up to date, at most twice a second however fast the robots' clock runs.</summary>
    public void Refresh()
    {
        if (clock.UtcNow - shownAt >= RefreshPeriod)
            Show();
    }

    /// <summary>Stores the report as it stands, in the middle of a phase.</summary>
    public void Save()
    {
        Show();
        task.Save();
    }

    /// <summary>Drops the field in hand, to be placed again, and tells the observatory at once.</summary>
    public void Abandon(string cause, string why)
    {
        Drop(cause, why);
        Show();
    }

    /// <summary>Stores where the night stands and why it is broken off.</summary>
    /// <param name="why">In words, for the event.</param>
    public void BreakOff(string cause, string why)
    {
        if (cause == LossCauses.Fault || !FieldOutlastsBreak)
            Drop(cause, why);
        Show(cause);
    }

    /// <summary>Books the time since the night was broken off. A fault that has come since then costs it the field in hand.</summary>
    public void Wait(Alarm? fault)
    {
        var cause = fault is null ? Interruption ?? LossCauses.Restart : LossCauses.Fault;
        var info = task.Info;
        var hadField = Current is not null;
        if (fault is not null || !FieldOutlastsBreak)
            Drop(cause, fault?.Message ?? "It was broken off.");

        var isNews = hadField && Current is null;
        task.Report(info.State, isNews ? detail : info.Detail ?? detail, result: WireJson.ToElement(Report(cause)));
    }

    /// <param name="why">In words, for a night that ends for another reason than that its schedule does.</param>
    public TaskOutcome<NightReport> Finish(string? why = null)
    {
        var report = Report(null) with { Phase = NightPhase.Done, Bookmark = null };
        var missed = report.Fields.Count - report.FieldsDone;
        var done = missed == 0 ? $"{report.FieldsDone} fields done" : $"{report.FieldsDone} fields done, {missed} not observed";
        return new(report, $"{done}, {report.FibresOnTarget} of {report.FibresAssigned} fibres on target{(why is null ? "" : $". {why}")}");
    }

    private static double Rounded(double seconds) => Math.Round(seconds, 2);

    /// <summary>The robots' clock begins afresh with each process, so after a restart only the wall clock can tell.</summary>
    private double RobotSecondsSince(Bookmark mark) =>
        mark.ClockId == clock.Id ? clock.NowS - mark.ClockS : Math.Max(0, clock.ToRobotS(clock.UtcNow - mark.Time));

    /// <summary>Like every change of phase, its event's detail begins with the phase's name.</summary>
    private void Drop(string cause, string why)
    {
        detail = $"Lost: {Current?.Name ?? "the night is held up"}. {why}";
        Lose(cause);
        Current = null;
    }

    private void Begin(NightPhase phase, string words, string? cause)
    {
        Extend();
        timeline.Add(new NightSpan(phase, Rounded(NowS), Rounded(NowS), Current?.EntryId, cause));
        detail = words;
    }

    /// <summary>Stretches the present phase up to now. "Done" is an instant.</summary>
    private void Extend()
    {
        if (timeline is [.., { Phase: not NightPhase.Done } last])
            timeline[^1] = last with { ToS = Rounded(NowS) };
    }

    /// <param name="cause">What the lost time is put down to, should nothing later be stored. A crash gives no notice.</param>
    private void Show(string cause = LossCauses.Restart, ExposureCredit? credit = null)
    {
        shownAt = clock.UtcNow;
        var progress = Share?.Invoke() ?? (double)fields.Count / Math.Max(1, fields.Count + Remaining(Schedule).Count());
        task.Report(TaskState.Running, detail, progress, WireJson.ToElement(Report(cause)), credit);
    }

    private NightReport Report(string? cause)
    {
        Extend();
        return new NightReport
        {
            Phase = Phase ?? NightPhase.Slewing,
            StartTime = startTime,
            Current = Current,
            Fields = fields,
            Timeline = [.. timeline],
            Simulated = simulated,
            FieldsSkipped = Schedule.Fields.Count(entry => entry.Skipped),
            Bookmark = WireJson.ToElement(new Bookmark(clock.Id, clock.NowS, clock.UtcNow, cause, ServedPause, ExposuresBefore, Earned)),
        };
    }

    private sealed record Bookmark(
        Guid ClockId, double ClockS, DateTime Time, string? Cause, string? ServedPause, int ExposuresBefore, ExposureCredit? Earned);
}
