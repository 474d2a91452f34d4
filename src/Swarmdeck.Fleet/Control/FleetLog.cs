using Microsoft.Extensions.Logging;

namespace Swarmdeck.Fleet.Control;

/// <summary>A fleet's log events. A busy site plans routes every few seconds, so plans that went well are logged only at Debug.</summary>
internal static partial class FleetLog
{
    [LoggerMessage(LogLevel.Debug, "Scheduled {Deliveries} deliveries by {Method} in {TookMs:0} ms")]
    public static partial void DeliveriesScheduled(this ILogger log, int deliveries, string method, double tookMs);

    [LoggerMessage(LogLevel.Debug, "Planned the routes of {Robots} robots in {TookMs:0} ms; all reach their targets: {AllArrive}")]
    public static partial void RoutesPlanned(this ILogger log, int robots, double tookMs, bool allArrive);

    [LoggerMessage(LogLevel.Debug, "Planned the watches of {Robots} robots in {TookMs:0} ms, because {Reason}")]
    public static partial void WatchesPlanned(this ILogger log, int robots, double tookMs, string? reason);

    [LoggerMessage(LogLevel.Debug, "Planned the courses of {Patrols} patrols in {TookMs:0} ms")]
    public static partial void CoursesPlanned(this ILogger log, int patrols, double tookMs);

    [LoggerMessage(LogLevel.Debug, "A plan of {Subject} was dropped, because {Reason} while it was made")]
    public static partial void PlanDropped(this ILogger log, string subject, string reason);

    [LoggerMessage(LogLevel.Information, "Robot {RobotId} is halted: {Reason}")]
    public static partial void RobotHalted(this ILogger log, string robotId, string reason);

    [LoggerMessage(LogLevel.Information, "Robot {RobotId} is back in service")]
    public static partial void RobotBackInService(this ILogger log, string robotId);

    [LoggerMessage(LogLevel.Information, "Robot {RobotId} goes round the zone {Zone}, which takes {ExtraS:0} s longer")]
    public static partial void RobotGoesRound(this ILogger log, string robotId, string zone, double extraS);

    [LoggerMessage(LogLevel.Information, "Patrol {TaskId} passes from robot {From} to robot {To}")]
    public static partial void PatrolPassed(this ILogger log, string taskId, string? from, string? to);

    [LoggerMessage(LogLevel.Information, "Robot {RobotId} drains {PercentPerHour:0.0}% an hour, and takes {SecondsPerM:0.00} s a metre")]
    public static partial void DrainCalibrated(this ILogger log, string robotId, double percentPerHour, double secondsPerM);
}
