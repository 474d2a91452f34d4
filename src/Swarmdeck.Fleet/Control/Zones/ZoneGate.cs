namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>The safety rule, which trusts no plan: a robot moves in a zone only on the word of an operator who is still there.</summary>
internal sealed class ZoneGate(FleetState fleet, Lookout lookout, DutyList roster, SummonsBook book) : IAdvanceRule
{
    public string? Withholds(FleetRobot robot, int from, int to)
    {
        if (lookout.ZoneOf(from, to) is not { } zone)
            return null;
        if (book.Of(robot.Id) is not { } summons)
            return $"an operator at {zone}";
        if (!IsWatching(summons))
            return $"{summons.Person} to watch it in {zone}";
        if (fleet.NowS < summons.Stored.FromS + fleet.Setup.Supervision.HandoverS)
            return $"the hand-over to {summons.Person}";
        return OutlastsPresence(robot, summons.Person, lookout.StepS(robot, from, to)) ? $"word from {summons.Person}" : null;
    }

    public string? Halts(FleetRobot robot) =>
        lookout.IsCommitted(robot) && !(book.Of(robot.Id) is { } summons && IsWatching(summons)) ? "nobody is watching" : null;

    private bool IsWatching(Summons summons) => summons.AcknowledgedS is not null && roster.IsPresent(summons.Person);

    /// <summary>
    /// A robot is given no more way than its operator's lease covers, so that it stops in time even if no halt can reach it. A step
    /// that takes over half a lease might never be covered, and relies on the halt.
    /// </summary>
    private bool OutlastsPresence(FleetRobot robot, string person, double stepS) =>
        stepS / roster.RobotSecondsPerS <= fleet.Setup.Supervision.PresenceS / 2
        && ((robot.BetweenNodes ? 0 : lookout.HeldS(robot)) + stepS) / roster.RobotSecondsPerS > roster.PresenceLeftS(person);
}
