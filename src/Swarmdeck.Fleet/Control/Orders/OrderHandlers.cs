using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Orders;

/// <summary>Checks the orders for robots, and hands them to <see cref="RobotOrders"/>.</summary>
internal sealed class OrderHandlers(FleetState fleet, RobotOrders orders)
{
    public void AddTo(TaskHandlers handlers)
    {
        handlers.Add(FleetTasks.GoTo, new TaskHandler<GoToRequest, NoResult> { Accept = AcceptTrip, Admit = orders.Add });
        handlers.Add(FleetTasks.Charge, new TaskHandler<ChargeRobotRequest, NoResult> { Accept = AcceptCharge, Admit = orders.Add });
        handlers.Add(FleetTasks.ParkAll, new TaskHandler<ParkAllRequest, NoResult>
        {
            Accept = AcceptEvacuation,
            Admit = (task, _) => orders.AddEvacuation(task),
        });
    }

    private TitledRequest<GoToRequest> AcceptTrip(GoToRequest request)
    {
        var robotId = fleet.RobotNamed(request.RobotId);
        if ((request.Place is null) == (request.AtM is null))
            throw new InputException("Give either place, the name of a place, or atM, a point.");

        var point = fleet.Setup.PointOf(request.Place, request.AtM, request.Level);
        if (Spurs.ForTask(fleet.Map, point) is null)
            throw new InputException($"No robot can reach {fleet.InWords(point)}: {fleet.Setup.WhyUnreachable(point)}");

        var place = request.Place ?? LevelKeys.InWords(request.AtM, request.Level);
        return new($"Send {robotId} to {place}", request with { RobotId = robotId });
    }

    private TitledRequest<ChargeRobotRequest> AcceptCharge(ChargeRobotRequest request)
    {
        var robotId = fleet.RobotNamed(request.RobotId);
        if (!fleet.Setup.NodesOf(SitePlaceRole.Charger).Any())
            throw new InputException("The site has no charger.");
        return new($"Charge {robotId}", request with { RobotId = robotId });
    }

    /// <summary>It is never refused, since it may be a fire alarm.</summary>
    private TitledRequest<ParkAllRequest> AcceptEvacuation(ParkAllRequest request)
    {
        var places = fleet.Setup.NodesOf(SitePlaceRole.Parking).Concat(fleet.Setup.NodesOf(SitePlaceRole.Charger)).Distinct().Count();
        var robots = fleet.Room.View.Newest.Scene.RobotIds.Count;
        return new(request.Reason is { } reason ? $"Park all: {reason}" : "Park all", request)
        {
            Warnings = places < robots
                ? [$"Parking places and chargers hold {places} of {robots} robots. The rest stop where they are."]
                : [],
        };
    }
}
