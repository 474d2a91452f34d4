using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Control;

/// <summary>The log events of a survey installation.</summary>
internal static partial class SurveyLog
{
    [LoggerMessage(LogLevel.Information, "Survey {TaskId} works by {Method}, from {Readings} stored readings and {Blockages} blockages")]
    public static partial void SurveyBegun(this ILogger log, string taskId, string? method, int readings, int blockages);

    [LoggerMessage(LogLevel.Debug, "Planned a leg with {Stops} stops by {Method} in {Took}")]
    public static partial void LegPlanned(this ILogger log, int stops, string? method, TimeSpan took);

    [LoggerMessage(LogLevel.Warning, "The leg is dropped, because the way from {FromM} to {ToM} is blocked")]
    public static partial void LegBlocked(this ILogger log, Vec2 fromM, Vec2 toM);

    [LoggerMessage(LogLevel.Information, "Survey {TaskId} ended as {Ending} after {Readings} readings, and suspects {Leaks} leaks")]
    public static partial void SurveyEnded(this ILogger log, string taskId, SurveyEnding ending, int readings, int leaks);

    [LoggerMessage(LogLevel.Information, "Mapped {Readings} readings in {Took}: {Fit}")]
    public static partial void MapFitted(this ILogger log, int readings, TimeSpan took, SurveyFit? fit);

    [LoggerMessage(LogLevel.Information, "The rover goes back to the entry after a fault")]
    public static partial void RetractingAfterFault(this ILogger log);
}
