using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

/// <summary>The log events that every kind has. The logger's category names the installation.</summary>
internal static partial class ControlLog
{
    [LoggerMessage(LogLevel.Information, "Now {State}: {Detail}")]
    public static partial void StateChanged(this ILogger log, InstallationState state, string detail);

    [LoggerMessage(LogLevel.Information, "Interlock: {Change}")]
    public static partial void InterlockChanged(this ILogger log, string change);

    [LoggerMessage(LogLevel.Warning, "The cause {Cause} is present: {Text}")]
    public static partial void CausePresent(this ILogger log, Cause cause, string text);

    [LoggerMessage(LogLevel.Information, "The cause {Cause} is gone: {Why}")]
    public static partial void CauseGone(this ILogger log, Cause cause, string why);

    [LoggerMessage(LogLevel.Warning, "The event {Cause} has happened: {Text}")]
    public static partial void EventRaised(this ILogger log, Cause cause, string text);

    [LoggerMessage(LogLevel.Information, "The command {Command} was not sent, because the robots are locked")]
    public static partial void CommandLockedOut(this ILogger log, string command);

    [LoggerMessage(LogLevel.Debug, "The command {Command} failed: {Cause}")]
    public static partial void CommandFailed(this ILogger log, string command, string cause);

    [LoggerMessage(LogLevel.Information, "An adapter has connected under epoch {Epoch}; simulated: {Simulated}")]
    public static partial void AdapterConnected(this ILogger log, long epoch, bool simulated);

    [LoggerMessage(LogLevel.Warning, "The adapter has gone: {Cause}")]
    public static partial void AdapterGone(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Error, "Task {TaskId} met an error in Swarmdeck")]
    public static partial void TaskCrashed(this ILogger log, Exception error, string taskId);
}
