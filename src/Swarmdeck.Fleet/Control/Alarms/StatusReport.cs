using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Building;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>Reports the installation's state, its subsystems and its link.</summary>
internal sealed class StatusReport(FleetState fleet, FixtureBook fixtures) : IPhase
{
    /// <summary>A broker needs a moment to be reached after a start, and that is no fault.</summary>
    private const double ConnectingS = 10;

    public static Alarm LinkAlarm(string trouble) => new(
        Severity.Critical,
        AlarmCodes.DriverDown,
        $"{trouble}. Robots stop at the end of the way that they were given.",
        "Check the broker and settings.vda5050.");

    private IReadOnlyList<Vec2> reportedObstaclesM = [];

    public void Run()
    {
        var room = fleet.Room;
        var link = fleet.Driver.Health;
        var working = fleet.Robots.Count(robot => robot.Mobile);
        Subsystem[] building = fixtures.All.Count > 0 ? [fixtures.Health] : [];
        room.Subsystems = [link, RobotsHealth(link, working), .. building, .. HandlingHealth()];
        ReportObstacles();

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

    /// <summary>A stop halts every robot, which is no fault of theirs.</summary>
    private Subsystem RobotsHealth(Subsystem link, int working)
    {
        const string Name = "Robots";
        if (!link.Healthy || fleet.Robots.Count == 0)
            return Subsystem.NotKnown(Name, link.Healthy ? "None has reported" : "Unknown");

        var sound = fleet.Robots.Count(robot => robot is { Report.Trouble: null, IsOffMap: false } && !fleet.IsDisabled(robot));
        return new(Name, sound == fleet.Robots.Count, $"{working} of {fleet.Robots.Count} can work");
    }

    private IEnumerable<Subsystem> HandlingHealth()
    {
        if (fleet.Robots.FindAll(robot => robot.FailedToPickUp) is [_, ..] failed)
            yield return new("Load handling", false, $"{string.Join(", ", failed.Select(robot => robot.Id))} could not pick up a load");
    }

    /// <summary>Work goes on round them, so nobody is woken.</summary>
    private void ReportObstacles()
    {
        if (fleet.SensedObstaclesM is not [var firstM, ..] sensed)
        {
            fleet.Conditions.Gone(AlarmCodes.ObstacleMet);
        }
        else if (sensed != reportedObstaclesM)
        {
            var message = $"Robots have met {Words.Count(sensed.Count, "obstacle")}, the first at {fleet.InWords(firstM)}, and go round.";
            fleet.Conditions.Restate(new Alarm(Severity.Info, AlarmCodes.ObstacleMet, message, "Take it off the floor, and say so here."));
        }

        reportedObstaclesM = fleet.SensedObstaclesM;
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
