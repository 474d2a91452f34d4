using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>The log events of the fibre kinds.</summary>
public static partial class FibreLog
{
    [LoggerMessage(LogLevel.Information,
        "Route to {Destination}: {Source}, by {Method}, found in {PlanningS:0.00} s; {Assigned} robots have targets, {Unrouted} are "
        + "unrouted, and it lasts {MakespanS:0.0} s")]
    internal static partial void RouteFound(
        this ILogger log, string destination, RouteSource source, string? method, double planningS, int assigned, int unrouted,
        double makespanS);

    [LoggerMessage(LogLevel.Information,
        "The stored routes to field {FieldId} do not fit the robots or the method, so it is planned afresh")]
    public static partial void StoredRouteDropped(this ILogger log, string fieldId);

    [LoggerMessage(LogLevel.Warning, "The move to {Destination} was broken off and is planned again ({Replans} so far): {Cause}")]
    internal static partial void Replanning(this ILogger log, string destination, int replans, string cause);

    [LoggerMessage(LogLevel.Information, "At {Destination}: {OnTarget} of {Assigned} on target, after {Replans} replans")]
    internal static partial void MoveEnded(this ILogger log, string destination, int onTarget, int assigned, int replans);

    [LoggerMessage(LogLevel.Warning, "Robot {RobotId} is taken out of service: {Code}")]
    internal static partial void TakenOutOfService(this ILogger log, string robotId, string code);

    [LoggerMessage(LogLevel.Information, "The camera's {Model} model leaves {RmsUm:0.00} µm RMS, with {DotsLeftOut} dots left out")]
    internal static partial void CameraCalibrated(this ILogger log, string model, double rmsUm, int dotsLeftOut);

    [LoggerMessage(LogLevel.Information, "{Robots} robots have drifted, and have a new {Type} calibration")]
    public static partial void RobotsCalibrated(this ILogger log, int robots, string type);

    [LoggerMessage(LogLevel.Information, "Entry {EntryId} of the night is dropped, and its time lost: {Cause}")]
    internal static partial void EntryDropped(this ILogger log, string entryId, string cause);
}
