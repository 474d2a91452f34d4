using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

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
            context => FleetTasks.ClearObstacle.Body(new ClearSiteObstacleRequest { AtM = FirstObstacleM(context) })),
        RemedyHandler.CancelTask(AlarmCodes.DeliveryStuck, AlarmCodes.PatrolGap),
        RemedyHandler.MendSimulator(
            AlarmCodes.RobotLost, AlarmCodes.RobotFault, AlarmCodes.RobotStalled, AlarmCodes.RobotStrays, AlarmCodes.HandlingFailed),
    ];

    private static Vec2 FirstObstacleM(RemedyContext context) =>
        ((FleetController)context.Controller).Dispatch.Fleet.SensedObstaclesM is [var firstM, ..]
            ? firstM
            : throw new ConflictException("No obstacle that robots have met is left.");
}
