using Swarmdeck.Core.Control;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>A cause that several tasks may have at once. They share one attention request, which lasts until none has it.</summary>
internal sealed class SharedCause(FleetState fleet, string code)
{
    private readonly HashSet<string> subjects = [];

    /// <summary>The cause dates from before the start, and it is not known whose it was, so it stays until all have been judged.</summary>
    public bool IsInherited { get; private set; }

    public void Recall() => IsInherited = fleet.Conditions.IsPresent(code);

    public bool Has(string subject) => subjects.Contains(subject);

    public void Present(string subject, Alarm alarm)
    {
        if (!subjects.Add(subject))
            return;

        // Just after a start, a second subject is only being found again.
        if (subjects.Count > 1 && fleet.HasSettled)
            fleet.Conditions.Restate(alarm);
        else
            fleet.Conditions.Present(alarm);
    }

    public void Gone(string subject)
    {
        if (subjects.Remove(subject))
            WithdrawIfNobodyHasIt();
    }

    /// <summary>Every task that could have the cause has been judged since the start.</summary>
    public void AllJudged()
    {
        IsInherited = false;
        WithdrawIfNobodyHasIt();
    }

    private void WithdrawIfNobodyHasIt()
    {
        if (subjects.Count == 0 && !IsInherited)
            fleet.Conditions.Gone(code);
    }
}
