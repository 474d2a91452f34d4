using Swarmdeck.Core.Control;

namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>The codes of a fleet's attention requests. Outside programs act on them, so none may change.</summary>
internal static class AlarmCodes
{
    [AlarmCode(
        "A robot that was located is out of touch. Its way is kept clear, and work that it has not picked up goes to others.",
        Until = "it reports")]
    public const string RobotLost = "robotLost";

    [AlarmCode("A robot reports that it cannot work, refuses its orders, or is on another map than the site's.", Until = "it can work")]
    public const string RobotFault = "robotFault";

    [AlarmCode("A robot at rest has no straight way to a lane.", Until = "it is on the roadmap again")]
    public const string RobotOffMap = "robotOffMap";

    [AlarmCode("A robot that was on the site has not reported 30 s after a restart. Nothing moves.", Until = "it reports or is removed")]
    public const string RobotUnaccounted = "robotUnaccounted";

    [AlarmCode(
        "A robot with work has waited five minutes with its turn no nearer, and not in the queue for a station.",
        Until = "it is given a step, loses its errand or is halted")]
    public const string RobotBlocked = "robotBlocked";

    [AlarmCode(
        "A robot with a clear way and no fault has stood for a minute, or has been paused that long. Others go round it.",
        Until = "it moves")]
    public const string RobotStalled = "robotStalled";

    [AlarmCode("A robot has been halted three times in two minutes for leaving its way.", Until = "it has not for two minutes")]
    public const string RobotStrays = "robotStrays";

    [AlarmCode(
        "A listed vehicle has not been heard 40 s after a start, or has come online and sends no state. It names what was heard.",
        Until = "the vehicle reports")]
    public const string RobotUnheard = "robotUnheard";

    [AlarmCode("A robot that can move has been in a lift for twice the lift's patience.", Until = "it is out")]
    public const string RobotInLift = "robotInLift";

    [AlarmCode("A robot in service is below the reserve, or within 5% of it on a site with no charger.", Until = "it is above that")]
    public const string BatteryLow = "batteryLow";

    [AlarmCode(
        "One operator is asked to watch a robot through a supervised zone. The robot holds until they acknowledge.",
        Until = "the watch ends")]
    public const string WatchRobot = "watchRobot";

    [AlarmCode(
        "A load could not be put down three times. For a pickup that has failed its task, it is an event.",
        Until = "the load has been put down")]
    public const string HandlingFailed = "handlingFailed";

    [AlarmCode("The vehicles' broker is away. They stop at the end of the way that they were given.", Until = "it is back")]
    public const string DriverDown = "driverDown";

    [AlarmCode("The verifier refuses the planned routes, so robots hold where they are.", Until = "it passes a plan, or no robot is left")]
    public const string UnsafeRoutes = "unsafeRoutes";

    [AlarmCode("A delivery needs a person, such as to open a lane. Each further one raises it again.", Until = "no delivery does")]
    public const string DeliveryStuck = "deliveryStuck";

    [AlarmCode(
        "Robots have got no nearer to their work for 100 s. It names them, the places and who is in the way.",
        Until = "all get on, or lose that errand")]
    public const string TrafficJam = "trafficJam";

    [AlarmCode(
        "Two vehicles have the serial number of a robot that names no manufacturer. Nothing moves.",
        Until = "the settings say which it is, or one has gone")]
    public const string VehicleAmbiguous = "vehicleAmbiguous";

    [AlarmCode(
        "A patrol expects a wait of over 15 s. `best` says so up to 30 minutes ahead, and the other methods when they learn of the "
        + "break.",
        Until = "no patrol has a gap")]
    public const string PatrolGap = "patrolGap";

    [AlarmCode("Robots hold at supervised zones, and nobody has answered for `answerS`.", Until = "someone answers, or nothing waits")]
    public const string NoOperator = "noOperator";

    [AlarmCode("Robots go round an obstacle that the map did not have. It is only `info`.", Until = "a person says that it is cleared")]
    public const string ObstacleMet = "obstacleMet";

    [AlarmCode(
        "A door has not answered for 10 s, reports a fault, or has not opened in time. Its lanes are closed.",
        Until = "all doors work")]
    public const string DoorOutOfOrder = "doorOutOfOrder";

    [AlarmCode(
        "A lift has not answered for 10 s, reports a fault, or has not opened in time. It is closed on all levels.",
        Until = "all lifts work")]
    public const string LiftOutOfOrder = "liftOutOfOrder";

    [AlarmCode("A patrol's worker got no nearer to a point for 60 s. A patrol with a number of laps then ends as failed.")]
    public const string PatrolPointSkipped = "patrolPointSkipped";

    [AlarmCode("A robot that picked up a load says that it carries nothing. Its delivery fails.")]
    public const string LoadLost = "loadLost";

    [AlarmCode("A planner had no answer after ten minutes. The plan in force stays, and planning is tried again.")]
    public const string PlannerOverran = "plannerOverran";

    [AlarmCode("An upgrade makes more of the site's file. It is raised once, and says what has changed.")]
    public const string SiteReadDifferently = "siteReadDifferently";

    /// <summary>The conditions that a phase reports as gone once it can tell, and that nothing else may therefore withdraw.</summary>
    public static bool IsReportedEachTurn(string code) => code
        is RobotLost or RobotFault or RobotOffMap or RobotUnaccounted or RobotBlocked or RobotStalled or BatteryLow or HandlingFailed
        or DriverDown or UnsafeRoutes or DeliveryStuck or PatrolGap or NoOperator or ObstacleMet or TrafficJam or RobotUnheard
        or VehicleAmbiguous or RobotStrays or RobotInLift or DoorOutOfOrder or LiftOutOfOrder;
}
