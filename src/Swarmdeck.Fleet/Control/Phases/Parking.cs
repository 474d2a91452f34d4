using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Sends robots with nothing to do to parking places. Where there are too few, they stay put until they are in the way.</summary>
internal sealed class Parking(FleetState fleet) : IPhase, IDuty
{
    private readonly PlaceLender places = new(fleet, SitePlaceRole.Parking);

    /// <summary>When all must park, the chargers take those for which the parking places do not suffice.</summary>
    private readonly PlaceLender chargers = new(fleet, SitePlaceRole.Charger);

    public void TakeNewSite()
    {
        places.TakeNewSite();
        chargers.TakeNewSite();
    }

    public void Run()
    {
        places.Reclaim(IsIdle);
        chargers.Reclaim(_ => fleet.IsEvacuated);
        foreach (var robot in fleet.Robots.Where(robot => robot.Mobile && IsIdle(robot) && chargers.PlaceOf(robot) is null))
        {
            if (!places.TryLend(robot) && fleet.IsEvacuated)
                chargers.TryLend(robot);
        }
    }

    public Errand? ErrandFor(FleetRobot robot)
    {
        if (fleet.IsEvacuated)
            return EvacuationOf(robot);
        if (places.PlaceOf(robot) is not { } node)
            return null;
        return new Errand(node, Urgency.Parking, robot.IsAt(node) ? "Parked" : "Going to park") { Yields = true };
    }

    private bool IsIdle(FleetRobot robot) => fleet.IsEvacuated || robot.Errand is null or { Urgency: Urgency.Parking };

    /// <summary>A robot for which no place is left stays where it is, and makes way for those that have one.</summary>
    private Errand? EvacuationOf(FleetRobot robot)
    {
        if (!robot.Mobile)
            return null;
        if ((places.PlaceOf(robot) ?? chargers.PlaceOf(robot)) is not { } node)
            return new Errand(robot.Node, Urgency.Evacuation, "Standing, with no place to park") { Yields = true };

        var words = robot.IsAt(node) ? "Parked by order" : "Going to park, by order";
        return new Errand(node, Urgency.Evacuation, words) { Charges = chargers.PlaceOf(robot) is not null };
    }
}
