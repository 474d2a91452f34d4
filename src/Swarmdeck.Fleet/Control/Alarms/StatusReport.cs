using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>Reports the installation's state, its subsystems and its link.</summary>
internal sealed class StatusReport(FleetState fleet) : IPhase
{
    /// <summary>A broker needs a moment to be reached after a start, and that is no fault.</summary>
    private const double ConnectingS = 10;

    public static Alarm LinkAlarm(string trouble) => new(
        Severity.Critical,
        AlarmCodes.DriverDown,
        $"{trouble}. Robots stop at the end of the way that they were given.",
        "Check the broker and settings.vda5050.");

    public void Run()
    {
        var room = fleet.Room;
        var link = fleet.Driver.Health;
        var working = fleet.Robots.Count(robot => robot.Mobile);
        var allWell = working == fleet.Robots.Count || room.Interlock.Locked;
        room.Subsystems = [link, new Subsystem("Robots", allWell, $"{working} of {fleet.Robots.Count} can work")];

        if (link.Healthy)
        {
            fleet.Gate.ReportLink(trouble: null);
            ReportWork(working);
        }
        else if (fleet.RunningForS > ConnectingS)
        {
            fleet.Gate.ReportLink($"{link.Name}: {link.Detail}");
            room.Report(InstallationState.Faulted, link.Detail);
        }
        else
        {
            room.Report(InstallationState.Starting, link.Detail);
        }
    }

    private void ReportWork(int working)
    {
        var open = fleet.Room.Tasks.Open.Count;
        var anyMeasured = fleet.Robots.Exists(robot => robot.Report is not null);
        var detail = anyMeasured
            ? $"{Words.Count(working, "robot")} in service, {Words.Count(open, "open task")}"
            : "Waiting for robots to report";
        fleet.Room.Report(open > 0 ? InstallationState.Busy : InstallationState.Ready, detail);
    }
}
