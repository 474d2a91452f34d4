using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Frees a patrol that waits for a stalled robot. One that has been given a way and does not drive it, with no word of a fault, would
/// keep that way from everyone for ever. So it is halted for a while, which leaves it only the place where it stands, and traffic goes
/// round that. A worker is left alone, since its own patrol would lose more than the other gains.
/// </summary>
internal sealed class StallRule(FleetState fleet, PatrolState state) : IAdvanceRule
{
    /// <summary>Beyond the time of one step: as long as a helper that gets no further is waited for.</summary>
    private const double StalledAfterS = Shifts.PatienceS;

    /// <summary>Time for the patrol to get past, before the robot is tried again; an assumption.</summary>
    private const double HaltedForS = 30;

    /// <summary>By robot with a way in hand: where and when it last got further.</summary>
    private readonly Dictionary<string, (Vec2 PositionM, double AtS)> progress = [];

    private readonly Dictionary<string, double> haltedUntilS = [];

    public string? Withholds(FleetRobot robot, int from, int to) => null;

    public string? Halts(FleetRobot robot) =>
        fleet.NowS < haltedUntilS.GetValueOrDefault(robot.Id) ? "it does not drive the way that it was given" : null;

    public void Observe()
    {
        foreach (var robot in fleet.Robots)
        {
            if (robot is not { Mobile: true, Report: { WaypointsLeft: > 0 } report })
                progress.Remove(robot.Id);
            else if (!progress.TryGetValue(robot.Id, out var last) || report.PositionM.DistanceTo(last.PositionM) > fleet.Map.RadiusM)
                progress[robot.Id] = (report.PositionM, fleet.NowS);
            else if (fleet.NowS - last.AtS > StalledAfterS + fleet.Map.SeparationM * robot.SecondsPerM && HoldsUpPatrol(robot))
                haltedUntilS[robot.Id] = fleet.NowS + HaltedForS;
        }
    }

    /// <summary>Progress from before a time that was not watched says nothing about what follows.</summary>
    public void Pause() => progress.Clear();

    private bool HoldsUpPatrol(FleetRobot robot) =>
        state.Patrols.TrueForAll(patrol => patrol.Worker != robot)
        && state.Patrols.Exists(patrol => patrol.Worker?.WaitingFor == robot.Id || patrol.Helper?.WaitingFor == robot.Id);
}
