using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Keeps patrols' tasks stored and shown, and takes in their amendments.</summary>
internal sealed class PatrolReports(FleetState fleet)
{
    /// <summary>Robot time between writes, which is the most work that a restart repeats.</summary>
    private const double SaveEveryS = 30;

    /// <summary>A worker that has stood for this long, and not to dwell, does no work. Giving way to another robot takes less.</summary>
    private const double LongestPauseS = 15;

    /// <summary>Wall time between results that are shown but not stored.</summary>
    private static readonly TimeSpan ShowEvery = TimeSpan.FromSeconds(2);

    private readonly Dictionary<Patrol, LastReport> lastReports = [];
    private readonly Dictionary<Patrol, (int Node, double SinceS)> standing = [];

    public PatrolResult ResultOf(Patrol patrol)
    {
        var logged = patrol.Log.Describe();
        return logged with
        {
            Worker = Describe(patrol.Worker),
            Helper = Describe(patrol.Helper),
            PositionM = fleet.Levels.ToOwn(fleet.Map.Points[patrol.WorkNode]),
            PointsDone = patrol.GoalsReached,
            Break = BreakOf(patrol),
            Cover = logged.Cover is { } cover ? cover with { OriginM = fleet.Levels.ToOwn(cover.OriginM) } : null,
        };
    }

    public void Update(Patrol patrol)
    {
        var last = lastReports.GetValueOrDefault(patrol);
        var activityChanged = patrol.Log.Note(fleet.NowS, ActivityOf(patrol), patrol.Worker?.Id);
        if (patrol.Log.Activity == PatrolActivity.Productive || IsFirstWorkerOnItsWay(patrol))
            patrol.Task.NoteProgress();

        var mayBeAmended = !ReferenceEquals(last.Task, patrol.Task.Info);
        if (mayBeAmended)
            Reread(patrol);

        // Nobody watches an unpaced run, and it must not depend on the wall clock.
        var clock = fleet.Room.Clock;
        var saves = activityChanged || mayBeAmended || fleet.NowS - last.SavedS >= SaveEveryS;
        var shows = !clock.IsUnpaced && clock.UtcNow - last.ShownAt >= ShowEvery;
        if (saves || shows)
            lastReports[patrol] = new LastReport(Report(patrol, saves), saves ? fleet.NowS : last.SavedS, clock.UtcNow);
    }

    public void ReportEnd(Patrol patrol)
    {
        lastReports.Remove(patrol);
        standing.Remove(patrol);
        patrol.Log.Note(fleet.NowS, patrol.Log.Activity, patrol.Worker?.Id);
        var result = ResultOf(patrol) with { Worker = null, Helper = null, Break = null };
        if (patrol.Course.IsEndless || result.PointsSkipped == 0)
        {
            patrol.Task.Succeed(result, $"Done, with {result.DownS:0} s of downtime");
            return;
        }

        var detail = $"{result.PointsSkipped} of {result.PointsDone} points could not be reached";
        patrol.Task.Report(TaskState.Failed, detail, progress: 1, WireJson.ToElement(result));
    }

    private static PatrolRobot? Describe(FleetRobot? robot) => robot switch
    {
        null => null,
        { Report: { } report } => new PatrolRobot(robot.Id, Math.Round(report.BatteryPercent, 1)),
        _ => new PatrolRobot(robot.Id, BatteryPercent: null),
    };

    private static bool IsFirstWorkerOnItsWay(Patrol patrol) =>
        patrol is { Log.StartedS: null } && (patrol.Worker ?? patrol.Helper)?.Held.Count > 1;

    private static void Reread(Patrol patrol)
    {
        patrol.Request = patrol.Task.Info.Parameters.As<PatrolRequest>();
        patrol.Course = patrol.Course with { Legs = PatrolRules.Legs(patrol.Shape, patrol.Request, patrol.Course.Lap.Count) };
        patrol.ReviewAtOnce();
    }

    private PatrolActivity ActivityOf(Patrol patrol) => patrol switch
    {
        { Log.StartedS: null } => PatrolActivity.Starting,
        { Worker: null or { Mobile: false } } => PatrolActivity.Down,
        _ when fleet.IsEvacuated => PatrolActivity.Down,
        { IsResuming: true } => PatrolActivity.HandOver,
        { Worker: var worker } when patrol.WorkNode != worker.Held[0] => PatrolActivity.HandOver,
        { HandOverNode: { } node, Worker: var worker } when worker.IsAt(node) => PatrolActivity.Down,
        _ when HasStoodTooLong(patrol) => PatrolActivity.Down,
        _ => PatrolActivity.Productive,
    };

    private bool HasStoodTooLong(Patrol patrol)
    {
        var isAtWork = patrol.DwellsUntilS is not null || patrol.Course.Lap.Count == 1 || patrol.Worker?.Held.Count > 1;
        if (isAtWork || !standing.TryGetValue(patrol, out var last) || last.Node != patrol.WorkNode)
            standing[patrol] = (patrol.WorkNode, fleet.NowS);
        return fleet.NowS - standing[patrol].SinceS > LongestPauseS;
    }

    /// <returns>The task as it is now; or as it was, if it was amended just then, so that the next turn still sees a change.</returns>
    private TaskInfo Report(Patrol patrol, bool saves)
    {
        var task = patrol.Task;
        var before = task.Info;

        // A new detail is an event, so it names only what lasts. It is also stored without being asked.
        var detail = patrol.Worker is { } worker ? $"Patrolled by {worker.Id}" : "Waiting for a robot";
        task.Report(TaskState.Running, detail, ProgressOf(patrol), WireJson.ToElement(ResultOf(patrol)));
        if (saves && detail == before.Detail)
            task.Save();

        var after = task.Info;
        return after.Parameters.Equals(before.Parameters) ? after : before;
    }

    /// <summary>By its time or its legs, whichever is nearer the end; null until it has made some.</summary>
    private double? ProgressOf(Patrol patrol)
    {
        var byTime = ((fleet.NowS - patrol.Log.StartedS) / patrol.Request.DurationS) ?? 0;
        var byLegs = patrol.Course.IsEndless ? 0 : (double)patrol.GoalsReached / patrol.Course.Legs;
        var progress = Math.Max(byTime, byLegs);
        return progress > 0 ? Math.Min(progress, 1) : null;
    }

    private PatrolBreak? BreakOf(Patrol patrol)
    {
        if (patrol.Meeting is not { Step: var step })
            return null;

        double? gapS = double.IsFinite(patrol.GapS) ? Math.Round(patrol.GapS) : null;
        double? helperLeavesS = patrol.Helper is null ? null : Math.Round(patrol.HelperLeavesS, 1);
        return new PatrolBreak(Math.Round(step.AtS, 1), fleet.Levels.ToOwn(fleet.Map.Points[step.Node]), gapS, helperLeavesS);
    }

    private readonly record struct LastReport(TaskInfo? Task, double SavedS, DateTime ShownAt);
}
