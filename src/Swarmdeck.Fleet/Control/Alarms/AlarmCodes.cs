namespace Swarmdeck.Fleet.Control.Alarms;

/// <summary>The codes of a fleet's attention requests. Outside programs act on them, so none may change.</summary>
internal static class AlarmCodes
{
    // Conditions of one robot.
    public const string RobotLost = "robotLost";
    public const string RobotFault = "robotFault";
    public const string RobotOffMap = "robotOffMap";
    public const string RobotUnaccounted = "robotUnaccounted";
    public const string RobotBlocked = "robotBlocked";
    public const string RobotStalled = "robotStalled";
    public const string RobotStrays = "robotStrays";
    public const string RobotUnheard = "robotUnheard";

    /// <summary>A robot that can move has been in a lift for twice the lift's patience. It ends when the robot is out.</summary>
    public const string RobotInLift = "robotInLift";

    public const string BatteryLow = "batteryLow";
    public const string WatchRobot = "watchRobot";

    /// <summary>A condition while a load cannot be put down; an event when one could not be picked up.</summary>
    public const string HandlingFailed = "handlingFailed";

    // Conditions of the site.
    public const string DriverDown = "driverDown";
    public const string UnsafeRoutes = "unsafeRoutes";
    public const string DeliveryStuck = "deliveryStuck";
    public const string TrafficJam = "trafficJam";
    public const string VehicleAmbiguous = "vehicleAmbiguous";
    public const string PatrolGap = "patrolGap";
    public const string NoOperator = "noOperator";
    public const string ObstacleMet = "obstacleMet";

    /// <summary>A door has not answered for 10 s, reports a fault, or has not opened in time. It ends when all doors work.</summary>
    public const string DoorOutOfOrder = "doorOutOfOrder";

    /// <summary>A lift has not answered for 10 s, reports a fault, or has not opened in time. It ends when all lifts work.</summary>
    public const string LiftOutOfOrder = "liftOutOfOrder";

    // Events.
    public const string PatrolPointSkipped = "patrolPointSkipped";
    public const string LoadLost = "loadLost";
    public const string PlannerOverran = "plannerOverran";

    /// <summary>Raised once, at the first start after an upgrade that makes more of the site's file. It says what has changed.</summary>
    public const string SiteReadDifferently = "siteReadDifferently";

    /// <summary>The conditions that a phase reports as gone once it can tell, and that nothing else may therefore withdraw.</summary>
    public static bool IsReportedEachTurn(string code) => code
        is RobotLost or RobotFault or RobotOffMap or RobotUnaccounted or RobotBlocked or RobotStalled or BatteryLow or HandlingFailed
        or DriverDown or UnsafeRoutes or DeliveryStuck or PatrolGap or NoOperator or ObstacleMet or TrafficJam or RobotUnheard
        or VehicleAmbiguous or RobotStrays or RobotInLift or DoorOutOfOrder or LiftOutOfOrder;
}
