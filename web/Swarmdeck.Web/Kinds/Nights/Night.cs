using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Kinds.Nights;

/// <summary>A night task with its schedule and its report read, and what follows from the two.</summary>
public sealed class Night
{
    public Night(TaskInfo task)
    {
        Task = task;
        Report = FibreTasks.Night.ResultOf(task) ?? new NightReport();
        Schedule = FibreTasks.ScheduleOf(task, Report.Fields, Report.Current);
        ProgrammeId = task.Type == FibreTasks.Observe.Name ? FibreTasks.Observe.RequestOf(task).ProgrammeId : null;
    }

    public TaskInfo Task { get; }

    public NightSchedule Schedule { get; }

    public NightReport Report { get; }

    /// <summary>The programme that its fields are chosen from as it goes; null if they were listed beforehand.</summary>
    public string? ProgrammeId { get; }

    public bool HasBegun => Report.Timeline.Count > 0;

    /// <summary>The entry in hand. A night that is over has none.</summary>
    public NightEntry? InHand => Task.Finished ? null : Schedule.Fields.FirstOrDefault(entry => entry.Id == Report.Current?.EntryId);

    /// <summary>Those still to be observed, the one in hand included.</summary>
    public IEnumerable<NightEntry> Remaining => Schedule.Fields.Where(entry => !entry.Skipped && Outcome(entry) is null);

    public bool IsPaused => Schedule.Pause is { } pause && (pause.DurationS is null || Report.Phase == NightPhase.Lost);

    /// <summary>How long the present phase has lasted.</summary>
    public double PhaseS => Report.Timeline is [.., var last] ? last.ToS - last.FromS : 0;

    /// <summary>Until the exposure or the pause is due to end; negative once it is overdue, and null if no end is known.</summary>
    public double? PhaseLeftS => Report.Phase switch
    {
        NightPhase.Exposing => InHand?.ExposureS - PhaseS,
        NightPhase.Lost when Report.Timeline[^1].Cause == Schedule.Pause?.Reason => Schedule.Pause?.DurationS - PhaseS,
        _ => null,
    };

    /// <summary>An estimate: the exposures that are left, and for each as long between them as so far.</summary>
    public double LeftS
    {
        get
        {
            var between = Report.Timeline.Where(span => span.Phase is NightPhase.Slewing or NightPhase.Configured);
            var overheadS = Report.FieldsDone == 0 ? 0 : between.Sum(span => span.ToS - span.FromS) / Report.FieldsDone;
            var spentS = Report.Phase == NightPhase.Exposing ? overheadS + Math.Min(PhaseS, InHand?.ExposureS ?? 0) : 0;
            return Math.Max(0, Remaining.Sum(entry => entry.ExposureS + overheadS) - spentS);
        }
    }

    public ObservedField? Outcome(NightEntry entry) => Report.Fields.FirstOrDefault(one => one.EntryId == entry.Id);

    /// <summary>The time of day so many seconds into the night; null for a simulated night that has no date.</summary>
    public DateTime? TimeAt(double seconds) => Report.StartTime?.AddSeconds(seconds);

    /// <summary>The time of day or, without a date, the time since the night began.</summary>
    public string ClockAt(double seconds) => TimeAt(seconds) is { } time ? $"{time:HH:mm:ss}" : $"+{Countdown(seconds)}";

    public static string Countdown(double seconds)
    {
        var time = TimeSpan.FromSeconds(Math.Ceiling(Math.Abs(seconds)));
        return time.TotalHours >= 1 ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : $"{time.Minutes}:{time:ss}";
    }
}
