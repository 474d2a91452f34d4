using Swarmdeck.Contracts;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>One line of a target's history, as it is stored.</summary>
/// <param name="Value">The exposure's number, or the new priority.</param>
/// <param name="ExposureS">Of an exposure that was credited.</param>
internal readonly record struct Mark(TargetEventType Type, DateTime Time, double Value = 0, double ExposureS = 0);

/// <summary>A programme's target: what it needs, and all that has happened to it.</summary>
/// <param name="target">Its priority is as the user gave it, whichever way round that runs.</param>
public sealed class Entry(Target target, int neededExposures = 1, double neededS = 0)
{
    /// <summary>A shutter that closes a moment early must not cost a whole further exposure.</summary>
    private const double EnoughShare = 0.99;

    /// <summary>A target of no priority is still worth more than an idle fibre.</summary>
    private const double LeastWeight = 1e-3;

    public Target Target { get; internal set; } = target;

    internal int NeededExposures { get; set; } = neededExposures;

    internal double NeededS { get; set; } = neededS;

    internal int Exposures { get; set; }

    internal double ExposedS { get; set; }

    /// <summary>By a verdict, whatever it has had.</summary>
    internal bool IsDone { get; set; }

    internal bool IsWithdrawn { get; set; }

    /// <summary>Oldest first; null while there is none, as for most of a large programme.</summary>
    internal List<Mark>? History { get; set; }

    internal bool IsScience => Target.Role == TargetRole.Science;

    internal bool IsCompleted => IsDone || (Exposures >= NeededExposures && LackingS <= 0);

    internal double LackingS => Math.Max(0, EnoughShare * NeededS - ExposedS);

    /// <summary>How many more exposures of some length it needs.</summary>
    internal int VisitsLeft(double exposureS)
    {
        var forSeconds = Math.Min(ProgrammeLimits.MostExposures, Math.Ceiling(LackingS / Math.Max(1, exposureS)));
        return IsCompleted ? 0 : Math.Max(NeededExposures - Exposures, (int)forSeconds);
    }

    /// <summary>Higher is wanted more.</summary>
    internal double WeightIn(Programme programme) => Math.Max(LeastWeight, programme.LastRank + 1 - Target.Priority ?? Target.Priority);

    /// <summary>As a field or a tiling takes it.</summary>
    internal Target Weighed(Programme programme, double factor = 1) =>
        Target with { Priority = factor * WeightIn(programme), CataloguePriority = Target.Priority };

    internal TargetState StateIn(Programme programme) => this switch
    {
        { IsCompleted: true } => TargetState.Completed,
        { IsWithdrawn: true } => TargetState.Withdrawn,
        _ when Obstacles.Of(Target, programme.MagLimits, programme.Reach) is not null => TargetState.Unobservable,
        { Exposures: > 0 } => TargetState.Begun,
        _ => TargetState.Waiting,
    };

    internal bool IsWantedIn(Programme programme) => IsScience && StateIn(programme) is TargetState.Waiting or TargetState.Begun;

    internal ProgrammeTarget LineIn(Programme programme)
    {
        var state = StateIn(programme);
        return new ProgrammeTarget(Target.Id, Target.RaDeg, Target.DecDeg, Target.Priority, state)
        {
            Exposures = Exposures,
            ExposedS = Math.Round(ExposedS, 2),
            NeededExposures = NeededExposures,
            NeededS = NeededS,
            Reason = state == TargetState.Unobservable ? Obstacles.Of(Target, programme.MagLimits, programme.Reach) : null,
        };
    }

    internal void Note(Mark mark) => (History ??= []).Add(mark);

    internal void Credit(int exposure, double exposureS, DateTime now)
    {
        Exposures++;
        ExposedS += exposureS;
        Note(new Mark(TargetEventType.Exposed, now, exposure, exposureS));
    }

    /// <summary>Only what makes a difference is noted, so a request that is sent twice does no more than once.</summary>
    internal void Apply(TargetChange change, DateTime now)
    {
        if (change.Priority is { } priority && priority != Target.Priority)
        {
            Target = Target with { Priority = priority };
            Note(new Mark(TargetEventType.Reprioritised, now, priority));
        }

        if (change.Withdrawn is { } withdrawn && withdrawn != IsWithdrawn)
        {
            IsWithdrawn = withdrawn;
            Note(new Mark(withdrawn ? TargetEventType.Withdrawn : TargetEventType.Restored, now));
        }

        if (change.Verdict == TargetVerdict.Done && !IsDone)
        {
            IsDone = true;
            Note(new Mark(TargetEventType.Done, now));
        }

        if (change.Verdict == TargetVerdict.Again)
            ObserveAgain(now);
    }

    /// <summary>The last exposure stays in the ledger, which says what happened, and the need grows to make up for it.</summary>
    private void ObserveAgain(DateTime now)
    {
        var history = History ?? [];
        var last = history.FindLastIndex(mark => mark.Type == TargetEventType.Exposed);
        var isNews = last >= 0 && history.FindLastIndex(mark => mark.Type == TargetEventType.Again) < last;
        if (isNews)
        {
            NeededExposures = Math.Max(NeededExposures, Exposures) + 1;
            NeededS += NeededS > 0 ? history[last].ExposureS : 0;
        }

        if (isNews || IsDone)
            Note(new Mark(TargetEventType.Again, now));
        IsDone = false;
    }
}
