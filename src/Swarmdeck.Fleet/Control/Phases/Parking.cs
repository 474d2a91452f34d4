using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Sends robots with nothing to do to parking places. Where there are too few, they stay put until they are in the way.</summary>
internal sealed class Parking(FleetState fleet) : IPhase, IDuty
{
    private readonly PlaceLender places = new(fleet, SitePlaceRole.Parking);

    public void Run()
    {
        places.Reclaim(IsIdle);
        foreach (var robot in fleet.Robots.Where(robot => robot.Mobile && IsIdle(robot)))
            places.TryLend(robot);
    }

    public Errand? ErrandFor(FleetRobot robot)
    {
        if (places.PlaceOf(robot) is not { } node)
            return null;
        return new Errand(node, Urgency.Parking, robot.IsAt(node) ? "Parked" : "Going to park") { Yields = true };
    }

    private static bool IsIdle(FleetRobot robot) => robot.Errand is null or { Urgency: Urgency.Parking };
}
