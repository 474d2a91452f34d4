using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Building;

/// <summary>
/// Asks for doors and lifts ahead of the robots, holds them while a robot is or may be in them, and releases them. It decides afresh in
/// every turn from where robots are and where they are planned to go, so a restart has nothing to remember.
/// </summary>
internal sealed class FixtureCalls(FleetState fleet, FixtureBook book) : IPhase
{
    /// <summary>A hold is kept for a robot this many times as far off as it is made for, so that a new route does not undo it.</summary>
    private const double KeptRemoteness = 2;

    /// <summary>A robot is told its new level this often, until its report agrees.</summary>
    private const double RepeatLevelS = 2;

    /// <summary>While a wait holds up robots that have no part in it, routes are planned again this often.</summary>
    private const double ReplanS = 4;

    /// <summary>A person is called when a robot has been in a lift for this many times the patience that the lift is given.</summary>
    private const double LongestStayInPatiences = 2;

    private readonly Dictionary<Fixture, (FleetRobot Robot, double SinceS)> riders = [];
    private readonly Dictionary<Fixture, double> toldLevelS = [];
    private double replannedS = double.NegativeInfinity;

    public void Run()
    {
        fleet.LateSteps.Clear();
        if (book.All.Count > 0)
            Serve(new FixtureDemand(fleet));
        if (fleet.HasSettled)
            fleet.Conditions.Review(cause => cause.Code == AlarmCodes.RobotInLift && !IsInLift(cause.RobotId) ? false : null);
    }

    private void Serve(FixtureDemand demand)
    {
        // A robot that has not been found could stand in any doorway.
        var anyIsMissing = fleet.WhyNoneMayMove() is not null;
        foreach (var watch in book.All)
        {
            var present = demand.Present.GetValueOrDefault(watch.Fixture);
            var isDoubtful = anyIsMissing || demand.Doubtful.Contains(watch.Fixture);
            if (isDoubtful && (present is null || watch.Fixture.Kind == FixtureKind.Lift))
                LeaveAsItIs(watch);
            else
                Decide(watch, present, demand.Next.GetValueOrDefault(watch.Fixture));

            if (watch.Fixture.Kind == FixtureKind.Lift)
                TendRider(watch, present?.Robot);
            if (watch.AwaitedS > ReplanS && HoldsUpOthers(watch, demand))
                Replan(watch, present is null ? demand.Next.GetValueOrDefault(watch.Fixture) : null);
        }
    }

    private static void LeaveAsItIs(FixtureWatch watch)
    {
        if (watch.Hold is { } hold)
            watch.Keep(hold);
    }

    private static void Decide(FixtureWatch watch, Need? present, Need? next)
    {
        var isDue = next is not null && next.Remoteness <= (watch.Hold == next.Hold ? KeptRemoteness : 1);
        var need = present ?? (isDue && watch.Trouble is null ? next : null);
        watch.User = need?.Robot;
        if ((need?.Hold ?? watch.StuckOn) is { } hold)
            watch.Keep(hold);
        else if (need is null)
            watch.Release();
        else
            LeaveAsItIs(watch);
    }

    private void TendRider(FixtureWatch lift, FleetRobot? robot)
    {
        if (robot is null)
        {
            riders.Remove(lift.Fixture);
            return;
        }

        // A robot that cannot move has an alarm for that, or has been stopped.
        if (!robot.Mobile || riders.GetValueOrDefault(lift.Fixture).Robot != robot)
            riders[lift.Fixture] = (robot, fleet.NowS);
        var hasArrived = fleet.IsRiding(robot) && lift.IsOpenAt(fleet.Map.Site.Levels.IdAt(fleet.Map.Points[robot.Node]));
        if (hasArrived && robot.Mobile && fleet.NowS >= toldLevelS.GetValueOrDefault(lift.Fixture, double.NegativeInfinity) + RepeatLevelS)
        {
            fleet.Gate.Post(new ChangeLevel(robot.Id, fleet.WaypointAt(robot.Node)));
            toldLevelS[lift.Fixture] = fleet.NowS;
        }

        var longestS = LongestStayInPatiences * lift.PatienceS;
        if (fleet.NowS - riders[lift.Fixture].SinceS <= longestS)
            return;

        var why = hasArrived ? "it does not report the map of its new level" : $"it waits for {robot.WaitingFor ?? "a way out"}";
        var message = $"Robot {robot.Id} has been in {lift.Fixture} for {longestS:0} s: {why}.";
        var alarm = new Alarm(Severity.Warning, AlarmCodes.RobotInLift, message, "Look at its map, and at what is outside.");
        fleet.Conditions.Present(alarm with { RobotId = robot.Id });
    }

    /// <summary>A robot that has not been measured since a restart may still be.</summary>
    private bool IsInLift(string? robotId) =>
        fleet.Find(robotId) is { } robot && (robot.Held.Count == 0 || riders.Values.Any(rider => rider.Robot == robot));

    /// <summary>Whether a robot that does not need it waits, perhaps behind others, for the one that it is held for.</summary>
    private bool HoldsUpOthers(FixtureWatch watch, FixtureDemand demand) =>
        watch.User is { } user
        && fleet.Robots.Exists(robot => !demand.Users.Contains((robot, watch.Fixture)) && fleet.WaitsFor(robot).Contains(user));

    /// <summary>The plan takes the wait to last as long again, so it costs the robot nothing to stand aside and let others by.</summary>
    private void Replan(FixtureWatch watch, Need? next)
    {
        if (next is not null)
            fleet.LateSteps[next.Step] = Math.Max(watch.AwaitedS ?? 0, fleet.Map.Waits.LiftCallS);
        if (fleet.NowS < replannedS + ReplanS || fleet.IsPlanningRoutes)
            return;

        replannedS = fleet.NowS;
        fleet.InvalidateRoutes();
    }
}
