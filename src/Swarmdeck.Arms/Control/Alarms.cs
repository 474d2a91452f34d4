using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>Everything that an arms installation may say to a person.</summary>
internal static class Alarms
{
    [AlarmCode(
        "A robot has flagged a collision. All are halted, and the array is locked, across restarts too.",
        Until = "a `clearCollision` task clears it")]
    public const string CollisionCode = "collision";

    [AlarmCode(
        "A robot does not answer. It is an obstacle where it last stood or, if that is unknown, in its whole reach.",
        Until = "it answers")]
    public const string SilentCode = "silentRobot";

    [AlarmCode(
        "The camera cannot be reached, or gives no frame that shows the fibres. It is not tried during an exposure.",
        Until = "it sees them again")]
    public const string LostFramesCode = "lostFrames";

    [AlarmCode("A robot has twice stopped short or refused its track. It is disabled.", Until = "the robot is enabled")]
    private const string StuckCode = "stuckRobot";

    [AlarmCode("The camera does not see a robot's light. It is disabled.", Until = "the robot is enabled")]
    private const string UnseenCode = "unseenFibre";

    [AlarmCode(
        "A robot's light is further from its calibrated place than the buffer allows. It is disabled, and given that much more room.",
        Until = "the robot is enabled")]
    private const string AstrayCode = "miscalibratedRobot";

    [AlarmCode("Some fibres ended off their targets. The task still succeeds, and the fibre table marks them.")]
    private const string CannotArriveCode = "cannotArrive";

    /// <summary>A message names no more robots than this. The evidence has them all.</summary>
    private const int MostNamed = 6;

    private const string Response = "It is out of service and the others route around it.";

    /// <summary>The alarms that disable a robot, and last while it is disabled.</summary>
    public static IReadOnlyList<string> OutOfServiceCodes { get; } = [StuckCode, UnseenCode, AstrayCode];

    public static IReadOnlyList<RemedyHandler> Remedies { get; } =
    [
        RemedyHandler.Submit(
            new("clearCollision", "Clear the collision", [CollisionCode])
            {
                Caution = "The robots' flags are erased and waiting tasks move the robots again. Disable any damaged robot first.",
            },
            _ => ArmTasks.ClearCollision.Body(new ClearCollisionRequest())),
        RemedyHandler.Enable(OutOfServiceCodes),
        FibreRemedies.CalibrateCamera,
        RemedyHandler.MendSimulator([.. OutOfServiceCodes, SilentCode, LostFramesCode, SubsystemHealth.DroppedLinkCode]),
    ];

    public static Alarm LostFrames { get; } = new(Severity.Critical, LostFramesCode,
        "The metrology camera gives no frame that shows the fiducials and the fibres. "
            + "The robots are halted; work goes on by itself when it does.",
        "Check the camera and the back-illumination.");

    public static Alarm CameraAdapterLost(string cause) => new(Severity.Critical, LostFramesCode,
        $"The metrology camera cannot be reached: {cause} The robots are halted; work goes on by itself when it returns.",
        "Check the camera's adapter, its network and its token.");

    public static Alarm DroppedLink(string cause) => new(Severity.Critical, SubsystemHealth.DroppedLinkCode,
        $"The link to the robots is down: {cause} A robot that cannot be halted finishes its proven track; "
            + "work goes on by itself when the link returns.",
        "Check the gateways or the adapter, their network and the robots' power.");

    public static Alarm Collision(CollisionReport report) => new(Severity.Critical, CollisionCode,
        $"{Describe(report)} Every robot is halted, and the array is locked.",
        "Look at the robots, and disable any that is damaged. Then clear the collision; "
            + "the interrupted task goes on from where the robots are.")
    {
        RobotId = report.Robots is [var first, ..] ? first.Id : null,
    };

    public static string Describe(CollisionReport report)
    {
        if (report is { FirstRobotId: not null, Robots: [var first, _, ..] })
        {
            var laterIds = Listed([.. report.Robots.Skip(1).Select(robot => robot.Id)], ", ");
            return $"A collision was flagged first by {Describe(first)}. Then by {laterIds}, which the halt may have caused.";
        }

        return $"A collision was flagged by {Listed([.. report.Robots.Select(Describe)], "; ")}.";
    }

    /// <summary>One robot's part in a collision; null until the array is locked.</summary>
    public static string? Describe(CollisionReport? report, string robotId)
    {
        if (report?.Robots.FirstOrDefault(robot => robot.Id == robotId) is not { } own)
            return null;

        var after = report.FirstRobotId is { } firstId && firstId != robotId ? $", after robot {firstId}" : "";
        return $"A collision was flagged by {Describe(own)}{after}.";
    }

    public static Alarm Silent(RobotState robot)
    {
        var response = robot.Pose is null
            ? "Its pose is unknown, so the others keep out of its whole reach, and those already within it stay still."
            : "The others route around it where it last stood.";
        return Of(robot, SilentCode, $"Robot {robot.Id} does not answer, or gives no usable position. {response}",
            "Check its power, bus, firmware and datums; it returns to service when it answers. "
                + "If you can see its pose, declare that, and the others need less room.");
    }

    public static Alarm Stuck(RobotState robot, string reason) => Of(robot, StuckCode, $"Robot {robot.Id} {reason}, twice. {Response}",
        "Check its motors and what is near it, then enable it again.");

    public static Alarm Unseen(RobotState robot) => Of(robot, UnseenCode,
        $"The camera sees no light where robot {robot.Id}'s metrology fibre should be. {Response}",
        "Check that fibre's light. If it is lit, the arm is not where its encoders say: stop the installation and find its datums again.");

    public static Alarm Astray(RobotState robot, double offMm) => Of(robot, AstrayCode,
        $"Robot {robot.Id} is {offMm:0.00} mm from where its encoders put it, which is more than the buffer allows for. {Response}",
        "Find its datums again, and enable it. If it is new or was rebuilt, enable it and calibrate the arms.");

    /// <summary>An event. All the others here are conditions.</summary>
    public static Alarm CannotArrive(IReadOnlyList<FibreResult> fibres, string taskId) => new(Severity.Warning, CannotArriveCode,
        $"{fibres.Count} of the fibres did not reach their targets. "
            + $"Robot {fibres[0].Id}: {fibres[0].Reason} The rest of the field was configured.",
        "Nothing is at risk. They are marked in the fibre table and among the flagged robots.")
    {
        TaskId = taskId,
    };

    private static string Listed(List<string> names, string separator)
    {
        var named = string.Join(separator, names.Take(MostNamed));
        return names.Count > MostNamed ? $"{named}{separator}and {names.Count - MostNamed} more" : named;
    }

    private static string Describe(CollidedRobot robot)
    {
        var axes = robot switch
        {
            { Alpha: true, Beta: true } => "both axes",
            { Alpha: true } => "alpha",
            _ => "beta",
        };
        var pose = robot.AnglesDeg is { } at ? $", at alpha {at.X:0.00}° and beta {at.Y:0.00}°" : "";
        return $"robot {robot.Id} on {axes}{pose}";
    }

    private static Alarm Of(RobotState robot, string code, string message, string advice) =>
        new(Severity.Warning, code, message, advice) { RobotId = robot.Id };
}
