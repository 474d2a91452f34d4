using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Keeps patrols' tasks stored and shown, warns of gaps, and ends those that are over.</summary>
internal sealed class PatrolReports(FleetState fleet)
{
    /// <summary>Robot time between writes, which is the most work that a restart repeats.</summary>
    private const double SaveEveryS = 30;

    /// <summary>A gap is announced this long ahead, if it is expected to be longer than the second of these.</summary>
    private const double NoticeS = 1800, LeastGapS = 15;

    /// <summary>
    /// A gap must stay in the forecast this long, because robots are out of it for a moment whenever they are measured afresh.
    /// </summary>
    private const double SettleS = 5;

    private static readonly TimeSpan ShowEvery = TimeSpan.FromSeconds(2);

    private readonly Dictionary<Patrol, (TaskInfo Read, double SavedS, DateTime ShownAt)> reported = [];
    private readonly Dictionary<Patrol, double> foreseenS = [];
    private readonly HashSet<Patrol> warned = [];

    public PatrolResult ResultOf(Patrol patrol) => patrol.Log.Describe() with
    {
        Worker = Describe(patrol.Worker),
        Helper = Describe(patrol.Helper),
        PositionM = fleet.Map.Points[patrol.Place],
        PointsDone = patrol.Reached,
        Break = patrol.Meeting is { Step: var step }
            ? new PatrolBreak(Math.Round(step.AtS, 1), fleet.Map.Points[step.Node],
                double.IsFinite(patrol.GapS) ? Math.Round(patrol.GapS) : null,
                patrol.Helper is null ? null : Math.Round(patrol.DepartS, 1))
            : null,
    };

    public void Update(Patrol patrol)
    {
        var task = patrol.Task;
        var activity = ActivityOf(patrol);
        var changed = patrol.Log.Note(fleet.NowS, activity, patrol.Worker?.Id);
        WarnOfGap(patrol);
        var (read, savedS, shownAt) = reported.GetValueOrDefault(patrol);
        if (!ReferenceEquals(read, task.Info))
        {
            patrol.Request = task.Info.Parameters.As<PatrolRequest>();
            patrol.Course = patrol.Course with { Legs = PatrolRules.Legs(patrol.Shape, patrol.Request, patrol.Course.Lap.Count) };
            changed = true;
            patrol.ReviewS = 0;
        }

        var saves = changed || fleet.NowS - savedS >= SaveEveryS;
        if (!saves && (fleet.Unpaced || fleet.Room.Clock.UtcNow - shownAt < ShowEvery))
            return;

        var before = task.Info;
        var progress = Math.Max((fleet.NowS - patrol.Log.StartedS) / patrol.Request.DurationS ?? 0,
            patrol.Course.Legs == Course.Endless ? 0 : (double)patrol.Reached / patrol.Course.Legs);

        // A new detail is an event, so it names only what lasts.
        var detail = patrol.Worker is { } worker ? $"Patrolled by {worker.Id}" : "Waiting for a robot";
        task.Report(TaskState.Running, detail, progress > 0 ? Math.Min(progress, 1) : null, WireJson.ToElement(ResultOf(patrol)));
        if (saves && detail == before.Detail)
            task.Save();
        var after = task.Info;
        reported[patrol] =
            (after.Parameters.Equals(before.Parameters) ? after : before, saves ? fleet.NowS : savedS, fleet.Room.Clock.UtcNow);
    }

    /// <summary>Ends a patrol if it is over, and says whether it is.</summary>
    public bool Close(Patrol patrol)
    {
        if (!patrol.Task.Cancelled && patrol.Reached < patrol.Course.Legs && fleet.NowS < patrol.EndS)
            return false;

        patrol.Log.Note(fleet.NowS, patrol.Log.Activity, patrol.Worker?.Id);
        var result = ResultOf(patrol) with { Worker = null, Helper = null, Break = null };
        var missed = patrol.Course.Legs != Course.Endless && result.PointsSkipped > 0;
        patrol.Task.Report(missed ? TaskState.Failed : TaskState.Succeeded,
            missed ? $"{result.PointsSkipped} of {result.PointsDone} points could not be reached" : $"Done, with {result.DownS:0} s of downtime",
            1, WireJson.ToElement(result));
        fleet.Forget(patrol.Task.Info.Id);
        reported.Remove(patrol);
        foreseenS.Remove(patrol);
        warned.Remove(patrol);
        return true;
    }

    private static PatrolRobot? Describe(FleetRobot? robot) =>
        robot is null ? null : new PatrolRobot(robot.Id, robot.Report is { } report ? Math.Round(report.BatteryPercent, 1) : null);

    private static PatrolActivity ActivityOf(Patrol patrol) => patrol switch
    {
        { Log.StartedS: null } => PatrolActivity.Starting,
        { Worker: null or { Mobile: false } } => PatrolActivity.Down,
        { Resuming: true } => PatrolActivity.HandOver,
        { Worker: var worker } when patrol.Place != worker.Held[0] => PatrolActivity.HandOver,
        { Rendezvous: { } node, Worker: var worker } when worker.IsAt(node) => PatrolActivity.Down,
        _ => PatrolActivity.Productive,
    };

    private void WarnOfGap(Patrol patrol)
    {
        // The first robot's trip is no gap, and to wait for a helper's is what reactive means.
        var gapS = patrol.Helper is not null
            && (patrol.Log.StartedS is null || patrol.Request.Method == PatrolMethods.Reactive) ? 0 : patrol.GapS;
        var inS = patrol.Meeting?.Step.AtS - fleet.NowS ?? 0;
        if (gapS > LeastGapS && inS < NoticeS)
            foreseenS.TryAdd(patrol, fleet.NowS);
        else
            foreseenS.Remove(patrol);

        // Once announced, a gap stays so until it is over, or out of the forecast altogether.
        var warns = fleet.NowS - foreseenS.GetValueOrDefault(patrol, fleet.NowS) >= SettleS
            || (warned.Contains(patrol) && (gapS > 0 || patrol.Waits));
        if (!(warns ? warned.Add(patrol) : warned.Remove(patrol)))
            return;
        fleet.Watch(warns, "patrolGap", patrol.Task.Info.Id, code => new Alarm(Severity.Warning, code,
            $"{patrol.Task.Info.Title} {(inS >= 1 ? $"will need its next robot in {inS:0} s" : "needs a robot now")}, and "
                + (double.IsFinite(gapS) ? $"none can be there until {gapS:0} s later." : "none that can do it is free and charged."),
            "Add a robot or a charger, free a robot from other work, or cancel a patrol that matters less.")
        {
            TaskId = patrol.Task.Info.Id,
        });
    }
}
