using Swarmdeck.Core.Control;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>
/// Decides when the loop has had a fair look at its robots after a start, and then withdraws the causes from before that no phase
/// answers for, such as those of a robot that has left the settings. Every other cause stays until its own phase can tell that it is
/// gone, which may be much later: a silent robot says nothing of its battery.
/// </summary>
internal sealed class Settling(FleetState fleet) : IPhase
{
    /// <summary>Time for robots to be halted and found, and given their work and routes again; an assumption.</summary>
    private const double ShortestLookS = 10;

    /// <summary>For robots that stay silent. VDA 5050 has a vehicle send its state at least every 30 s.</summary>
    private const double LongestLookS = 40;

    public void Run()
    {
        if (fleet.HasSettled)
            return;

        var allHeard = fleet.Driver.Health.Healthy && fleet.Robots.TrueForAll(robot => robot.Report is not null);
        if (fleet.RunningForS < (allHeard ? ShortestLookS : LongestLookS))
            return;

        fleet.Conditions.Review(cause => IsAnsweredFor(cause) ? true : null);
        fleet.Conditions.Settle();
        fleet.HasSettled = true;
    }

    private bool IsAnsweredFor(Cause cause) =>
        AlarmCodes.IsReportedEachTurn(cause.Code) && (cause.RobotId is null || fleet.Find(cause.RobotId) is not null);
}
