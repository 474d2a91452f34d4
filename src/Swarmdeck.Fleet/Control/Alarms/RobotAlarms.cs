using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>
/// Reports each robot's conditions from its state at the end of a turn. Where that shows neither that a cause is present nor that it is
/// gone, as for a robot that is out of touch, nothing is said, and a request stays as it is.
/// </summary>
internal sealed class RobotAlarms(FleetState fleet) : IPhase
{
    /// <summary>Longer than other traffic should hold a robot up; an assumption.</summary>
    private const double BlockedAfterS = 300;

    /// <summary>Longer than a vehicle should pause for someone who crosses its way; an assumption.</summary>
    private const double StalledAfterS = 60;

    /// <summary>VDA 5050 has a vehicle send its state at least this often.</summary>
    private const double UnaccountedAfterS = 30;

    /// <summary>Time for a vehicle to send its state unasked, and some more.</summary>
    private const double UnheardAfterS = 40;

    // A robot that leaves its way so often in so long is not just unlucky. Both are assumptions.
    private const int MostStrays = 3;
    private const double StraysCountForS = 120;

    /// <summary>With no charger on the site a person has to act, and is told this far above the reserve; an assumption.</summary>
    private const double NoChargerNoticePercent = 5;

    private readonly Dictionary<string, double> progressedAtS = [];
    private readonly Dictionary<string, (Vec2 PositionM, double SinceS)> standing = [];

    private readonly double lowPercent =
        fleet.Setup.Settings.ReservePercent + (fleet.Setup.NodesOf(SitePlaceRole.Charger).Any() ? 0 : NoChargerNoticePercent);

    public void Run()
    {
        // One is enough to stop the site, and with the broker down there would be a request for every robot.
        if (fleet.RunningForS > UnaccountedAfterS && fleet.FindUnaccounted() is { } missing)
            ReportUnaccounted(missing);

        foreach (var robot in fleet.Robots)
        {
            if (robot.Report is null)
                standing.Remove(robot.Id);

            if (robot.Report is { } report)
                ReportMeasured(robot, report);
            else if (robot.Held.Count > 0)
                ReportLost(robot);
            else if (fleet.RunningForS > UnheardAfterS && !fleet.OnSite.Contains(robot.Id) && fleet.Driver.Health.Healthy)
                ReportUnheard(robot);
        }
        ReportDoubt();
    }

    private void ReportUnheard(FleetRobot robot)
    {
        if (fleet.Driver.WhyUnheard(robot.Id) is { } why)
            Present(robot, AlarmCodes.RobotUnheard, $"is not in use: {why}.", "Compare the Vehicles tab with the robot's settings.");
    }

    private void ReportDoubt()
    {
        if (fleet.Driver.Doubt is { } doubt)
            fleet.Conditions.Present(new Alarm(Severity.Critical, AlarmCodes.VehicleAmbiguous, doubt.Message, doubt.Advice));
        else if (fleet.HasSettled)
            fleet.Conditions.Gone(AlarmCodes.VehicleAmbiguous);
    }

    private void ReportUnaccounted(FleetRobot robot) => Present(
        robot,
        AlarmCodes.RobotUnaccounted,
        "was on the site before the restart and has not reported since. It could be anywhere, so nothing moves.",
        "Bring it back in touch, or take it off the floor and remove it from the fleet.",
        Severity.Critical);

    private void ReportLost(FleetRobot robot) => Present(
        robot,
        AlarmCodes.RobotLost,
        "is out of touch. The way that it was given is kept clear, and work that it has not picked up goes to others.",
        "Check its power and its link. It goes back to work by itself.");

    private void ReportMeasured(FleetRobot robot, RobotReport report)
    {
        Gone(robot, AlarmCodes.RobotLost);
        Gone(robot, AlarmCodes.RobotUnaccounted);
        Gone(robot, AlarmCodes.RobotUnheard);
        ReportTrouble(robot, report.Trouble ?? report.Complaint);
        ReportPlace(robot, report.PositionM);
        ReportBattery(robot, report.BatteryPercent);
        ReportProgress(robot);
        ReportMotion(robot, report);
        ReportStrays(robot);
    }

    private void ReportStrays(FleetRobot robot)
    {
        while (robot.StrayedS.TryPeek(out var thenS) && thenS < fleet.NowS - StraysCountForS)
            robot.StrayedS.Dequeue();

        if (robot.StrayedS.Count >= MostStrays)
        {
            var news = $"keeps leaving its way by more than the {fleet.DeviationM(robot):0.###} m that it may, and is halted each time.";
            Present(robot, AlarmCodes.RobotStrays, news, "Check its wheels and its localisation, or widen settings.marginM.");
        }
        else if (robot.StrayedS.Count == 0 && fleet.HasSettled)
        {
            Gone(robot, AlarmCodes.RobotStrays);
        }
    }

    private void ReportTrouble(FleetRobot robot, string? trouble)
    {
        if (trouble is null)
        {
            Gone(robot, AlarmCodes.RobotFault);
            return;
        }

        Present(
            robot,
            AlarmCodes.RobotFault,
            $"cannot work: {trouble}. Others go round it, and take the work that it has not picked up.",
            "Clear the fault on the robot, or take it off the floor and remove it from the fleet.");
    }

    private void ReportPlace(FleetRobot robot, Vec2 positionM)
    {
        if (robot.Located)
        {
            Gone(robot, AlarmCodes.RobotOffMap);
        }
        else if (robot.IsOffMap)
        {
            var news = $"is at {fleet.InWords(positionM)}, from where it has no straight way to a lane.";
            Present(robot, AlarmCodes.RobotOffMap, news, "Move it onto a lane.");
        }
    }

    private void ReportBattery(FleetRobot robot, double percent)
    {
        if (percent >= lowPercent)
        {
            Gone(robot, AlarmCodes.BatteryLow);
        }
        else if (robot.Mobile)
        {
            var news = $"is down to {percent:0}% of its charge.";
            Present(robot, AlarmCodes.BatteryLow, news, "See that it has a free charger, and an open way there.");
        }
    }

    /// <summary>A restart begins the count again, so a robot that was blocked before it stays so for as long as it waits.</summary>
    private void ReportProgress(FleetRobot robot)
    {
        var waits = robot is { Mobile: true, Held.Count: 1, Errand: { Yields: false } errand } && !robot.IsAt(errand.Node);

        // A queue for a brief stay moves, or the robot at its head has an alarm.
        waits = waits && !(robot.Errand!.IsBrief && fleet.IsQueueing(robot));
        if (!waits || !progressedAtS.ContainsKey(robot.Id))
            progressedAtS[robot.Id] = fleet.NowS;

        if (fleet.NowS - Math.Max(progressedAtS[robot.Id], robot.GotOnS) > BlockedAfterS)
        {
            var news = $"({robot.Errand!.Words}) has waited {BlockedAfterS / 60:0} minutes for {robot.WaitingFor ?? "a way to open"}.";
            Present(robot, AlarmCodes.RobotBlocked, news, AdviceFor(robot));
        }
        else if (!waits && fleet.HasSettled)
        {
            Gone(robot, AlarmCodes.RobotBlocked);
        }
    }

    private string AdviceFor(FleetRobot blocked) => blocked.WaitingFor is { } cause && fleet.Find(cause) is null
        ? $"It goes on by itself once it need no longer wait for {cause}."
        : "Look for a closed lane, an obstacle or a failed robot on its way.";

    /// <summary>A robot that has its way, reports no fault and does not move would otherwise be shown as driving for ever.</summary>
    private void ReportMotion(FleetRobot robot, RobotReport report)
    {
        var hasWay = robot is { Located: true, HaltedFor: null } && report.WaypointsLeft > 0;
        var shouldMove = hasWay || report is { Pause: not null } or { Halting: true, Trouble: null };
        var hasMoved = !standing.TryGetValue(robot.Id, out var last) || report.PositionM.DistanceTo(last.PositionM) > fleet.Map.RadiusM;
        if (!shouldMove || hasMoved)
        {
            standing[robot.Id] = (report.PositionM, fleet.NowS);
            robot.IsStalled = false;
            if (fleet.HasSettled && robot.Mobile)
                Gone(robot, AlarmCodes.RobotStalled);
        }
        else if (fleet.NowS - last.SinceS > StalledAfterS + fleet.Map.RadiusM * robot.SecondsPerM)
        {
            robot.IsStalled = true;
            var stood = $"has stood at {fleet.InWords(report.PositionM)} for {StalledAfterS:0} s";
            var news = report switch
            {
                { Pause: { } pause } => $"{stood}, because {pause}.",
                { Halting: true } => $"{stood}, and has not confirmed that it has halted.",
                _ => $"has a clear way, but {stood}, and reports no fault.",
            };
            Present(robot, AlarmCodes.RobotStalled, news, "Look for something in front of it, or for a pause on the vehicle.");
        }
    }

    private void Present(FleetRobot robot, string code, string news, string advice, Severity severity = Severity.Warning) =>
        fleet.Conditions.Present(new Alarm(severity, code, $"Robot {robot.Id} {news}", advice) { RobotId = robot.Id });

    private void Gone(FleetRobot robot, string code) => fleet.Conditions.Gone(code, robot.Id);
}
