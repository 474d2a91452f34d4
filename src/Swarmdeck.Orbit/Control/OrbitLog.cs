using Microsoft.Extensions.Logging;

namespace Swarmdeck.Orbit.Control;

/// <summary>The log events of an orbit installation.</summary>
internal static partial class OrbitLog
{
    [LoggerMessage(LogLevel.Information, "Planned {Stops} stops by {Method} in {Took}, for {CostMPerS} m/s; {Left} targets left out")]
    public static partial void TourPlanned(this ILogger log, int stops, string? method, TimeSpan took, double? costMPerS, int left);

    [LoggerMessage(LogLevel.Information, "The tour is dropped, because {Reason}")]
    public static partial void TourDropped(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "Target {TargetId} is given up. {Reason}")]
    public static partial void TargetGivenUp(this ILogger log, string targetId, string reason);

    [LoggerMessage(LogLevel.Information, "The collector has found its place to {SpreadM:0} m, after {TookS:0} s")]
    public static partial void Located(this ILogger log, double spreadM, double tookS);

    [LoggerMessage(LogLevel.Information, "Planned a campaign of {Visits} visits by {Method} in {Took}, for {DeltaVMPerS} m/s")]
    public static partial void CampaignPlanned(this ILogger log, int visits, string method, TimeSpan took, double deltaVMPerS);
}
