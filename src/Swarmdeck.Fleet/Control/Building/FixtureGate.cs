namespace Swarmdeck.Fleet.Control.Building;

/// <summary>
/// The safety rule, which trusts no plan: a robot drives through a door, or into or out of a lift, only while there is fresh evidence
/// that it is held open.
/// </summary>
internal sealed class FixtureGate(FleetState fleet, FixtureBook book) : IAdvanceRule
{
    /// <summary>To handle a load, or to ride, the robot itself does not move.</summary>
    public string? Withholds(FleetRobot robot, int from, int to)
    {
        if (from == to || fleet.Map.IsRide(from, to))
            return null;

        foreach (var (fixture, level, _) in fleet.Map.Passages.On(from, to))
        {
            if (!book[fixture].IsOpenAt(level))
                return fixture.ToString();
        }
        return null;
    }

    /// <summary>One that is caught in a doorway or a lift is out of service, so that others go round it and take its work.</summary>
    public string? Halts(FleetRobot robot)
    {
        if (book.All.Count == 0)
            return null;

        var isOnItsWay = robot is { Located: true, BetweenNodes: false };
        foreach (var (from, to) in robot.HeldSteps)
        {
            foreach (var passage in fleet.Map.Passages.On(from, to))
            {
                if (book[passage.Fixture].Trouble is not null)
                    return $"{passage.Fixture} is out of order";
            }
            if (isOnItsWay && Withholds(robot, from, to) is { } fixture)
                return $"{fixture} is no longer known to be open";
        }
        return null;
    }
}
