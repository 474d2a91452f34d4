using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>What operators can do about a fleet's alarms in one step.</summary>
internal static class FleetRemedies
{
    public static IReadOnlyList<RemedyHandler> All { get; } =
    [
        RemedyHandler.Submit(
            new(
                "removeRobot",
                "It is off the floor",
                [AlarmCodes.RobotLost, AlarmCodes.RobotFault, AlarmCodes.RobotUnaccounted, AlarmCodes.RobotUnheard])
            {
                Caution = "It is removed from the fleet, and the others drive through where it stood. Make sure that it is gone.",
            },
            context => FleetTasks.RemoveRobot.Body(new RemoveFleetRobotRequest { RobotId = context.RobotId })),
        RemedyHandler.Submit(
            new("clearObstacle", "It is cleared", [AlarmCodes.ObstacleMet]) { Caution = "Robots will drive through where the first was." },
            context => FleetTasks.ClearObstacle.Body(ClearingOfFirst(context))),
        RemedyHandler.CancelTask(AlarmCodes.DeliveryStuck, AlarmCodes.PatrolGap),
        RemedyHandler.MendSimulator(
            AlarmCodes.RobotLost,
            AlarmCodes.RobotFault,
            AlarmCodes.RobotStalled,
            AlarmCodes.RobotStrays,
            AlarmCodes.HandlingFailed,
            AlarmCodes.DoorOutOfOrder,
            AlarmCodes.LiftOutOfOrder),
    ];

    private static ClearSiteObstacleRequest ClearingOfFirst(RemedyContext context)
    {
        var fleet = ((FleetController)context.Controller).Dispatch.Fleet;
        if (fleet.SensedObstaclesM is not [var firstM, ..])
            throw new ConflictException("No obstacle that robots have met is left.");
        return new ClearSiteObstacleRequest { AtM = fleet.Levels.ToOwn(firstM), Level = fleet.Levels.IdAt(firstM) };
    }
}
