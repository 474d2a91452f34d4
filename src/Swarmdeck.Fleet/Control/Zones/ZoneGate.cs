namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>The safety rule, which trusts no plan: a robot moves in a zone only on the word of an operator who is still there.</summary>
internal sealed class ZoneGate(FleetState fleet, ZoneMap zones, DutyList duty, SummonsBook book) : IAdvanceRule
{
    public string? Withholds(FleetRobot robot, int from, int to)
    {
        if (zones.IsEmpty || zones.ZoneOf(from, to) is not { } zone)
            return null;
        if (book.Of(robot.Id) is not { } summons)
            return $"an operator at {zone}";
        if (!IsWatching(summons))
            return $"{summons.Person} to watch it in {zone}";
        if (fleet.NowS < summons.Stored.FromS + fleet.Setup.Supervision.HandoverS)
            return $"the hand-over to {summons.Person}";
        if (OutlastsPresence(robot, summons.Person, from, to))
            return $"word from {summons.Person}";
        return null;
    }

    public string? Halts(FleetRobot robot)
    {
        if (zones.IsEmpty)
            return null;

        var isWatched = book.Of(robot.Id) is { } summons && IsWatching(summons);
        return !isWatched && zones.IsCommitted(robot) ? "nobody is watching" : null;
    }

    private bool IsWatching(Summons summons) => summons.AcknowledgedS is not null && duty.IsPresent(summons.Person);

    /// <summary>
    /// A robot is given no more way than its operator's lease covers, so that it stops in time even if no halt can reach it. A step
    /// that takes over half a lease might never be covered, and relies on the halt.
    /// </summary>
    private bool OutlastsPresence(FleetRobot robot, string person, int from, int to)
    {
        var stepS = zones.StepS(robot, from, to);
        if (stepS / duty.RobotSecondsPerS > fleet.Setup.Supervision.PresenceS / 2)
            return false;

        // For a robot that was found between two nodes, the step to the second is all that it holds.
        var stepIsHeld = robot.BetweenNodes && to == robot.Node;
        var heldS = stepIsHeld ? 0 : zones.HeldS(robot);
        return (heldS + stepS) / duty.RobotSecondsPerS > duty.PresenceLeftS(person);
    }
}
