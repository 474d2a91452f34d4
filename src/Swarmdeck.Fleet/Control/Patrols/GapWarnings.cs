using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Tells a person ahead of time when a patrol will have to wait for its next robot.</summary>
internal sealed class GapWarnings(FleetState fleet)
{
    // A gap is announced this long ahead, if it is expected to last this long. Both are assumptions about what people want to know.
    private const double NoticeS = 1800;
    private const double LeastGapS = 15;

    /// <summary>
    /// A gap must stay in the forecast this long, because robots are out of it for a moment whenever they are measured afresh.
    /// </summary>
    private const double ConfirmS = 5;

    private readonly SharedCause cause = new(fleet, AlarmCodes.PatrolGap);
    private readonly Dictionary<Patrol, double> foreseenSinceS = [];

    public void Recall() => cause.Recall();

    /// <param name="areAllOpen">False while the course of some patrol, which may have a gap too, is being planned.</param>
    public void Review(List<Patrol> patrols, bool areAllOpen)
    {
        patrols.ForEach(Review);
        if (cause.IsInherited && fleet.HasSettled && areAllOpen && patrols.TrueForAll(IsJudged))
            cause.AllJudged();
    }

    public void Forget(Patrol patrol)
    {
        foreseenSinceS.Remove(patrol);
        cause.Gone(patrol.Task.Info.Id);
    }

    /// <summary>The first robot's trip is no gap, and to wait for a helper's is what reactive means.</summary>
    private static double GapS(Patrol patrol)
    {
        var isExpected = patrol.Log.StartedS is null || patrol.Request.Method == PatrolMethods.Reactive;
        return patrol.Helper is not null && isExpected ? 0 : patrol.GapS;
    }

    /// <summary>Once announced, a gap stays so until it is over, or out of the forecast altogether.</summary>
    private static bool IsClear(Patrol patrol) => GapS(patrol) == 0 && !patrol.NeedsRobotNow;

    private static Alarm AlarmOf(Patrol patrol, double inS, double gapS)
    {
        var task = patrol.Task.Info;
        var need = inS >= 1 ? $"will need its next robot in {inS:0} s" : "needs a robot now";
        var lack = double.IsFinite(gapS) ? $"none can be there until {gapS:0} s later" : "none that can do it is free and charged";
        var advice = "Add a robot or a charger, free a robot from other work, or cancel a patrol that matters less.";
        return new Alarm(Severity.Warning, AlarmCodes.PatrolGap, $"{task.Title} {need}, and {lack}.", advice) { TaskId = task.Id };
    }

    private bool IsJudged(Patrol patrol) => cause.Has(patrol.Task.Info.Id) || (IsClear(patrol) && !patrol.IsWorkerHalted);

    private void Review(Patrol patrol)
    {
        var id = patrol.Task.Info.Id;
        var gapS = GapS(patrol);
        var inS = (patrol.Meeting?.Step.AtS - fleet.NowS) ?? 0;
        if (gapS > LeastGapS && inS < NoticeS)
            foreseenSinceS.TryAdd(patrol, fleet.NowS);
        else
            foreseenSinceS.Remove(patrol);

        var isConfirmed = foreseenSinceS.TryGetValue(patrol, out var sinceS) && fleet.NowS - sinceS >= ConfirmS;
        if (isConfirmed && !cause.Has(id))
            cause.Present(id, AlarmOf(patrol, inS, gapS));
        else if (IsClear(patrol))
            cause.Gone(id);
    }
}
