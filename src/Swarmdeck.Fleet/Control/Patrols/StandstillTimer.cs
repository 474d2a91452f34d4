using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Times how long each robot has got no further.</summary>
internal sealed class StandstillTimer(FleetState fleet)
{
    private readonly Dictionary<string, (Vec2 PositionM, double SinceS)> standstills = [];

    public void Observe()
    {
        foreach (var robot in fleet.Robots)
        {
            // To wait for anything but another robot, such as an operator, is not to be stuck.
            var isExcused = robot is { Mobile: true, WaitingFor: { } cause } && fleet.Find(cause) is null;
            if (isExcused || HasMoved(robot))
                Restart(robot);
        }
    }

    public void Restart(FleetRobot robot) => standstills[robot.Id] = (robot.Report?.PositionM ?? default, fleet.NowS);

    public double SecondsOf(FleetRobot robot) => standstills.TryGetValue(robot.Id, out var last) ? fleet.NowS - last.SinceS : 0;

    private bool HasMoved(FleetRobot robot) =>
        !standstills.TryGetValue(robot.Id, out var last) || robot.Report?.PositionM.DistanceTo(last.PositionM) > fleet.Map.RadiusM;
}
