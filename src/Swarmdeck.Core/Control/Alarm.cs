using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

/// <summary>The makings of an <see cref="AttentionRequest"/>.</summary>
public sealed record Alarm(Severity Severity, string Code, string Message, string Advice)
{
    public string? RobotId { get; init; }

    public string? TaskId { get; init; }

    public PersonalCall? For { get; init; }

    public Cause Cause => new(Code, RobotId);
}

/// <summary>What an alarm is about. Two alarms with the same cause are one attention request.</summary>
public readonly record struct Cause(string Code, string? RobotId = null)
{
    public override string ToString() => RobotId is null ? Code : $"{Code} of robot {RobotId}";
}

/// <summary>Makes a request one person's: it is never grouped with another, and only they can acknowledge it.</summary>
public sealed record PersonalCall(string RequestId, string Person);

/// <summary>
/// Something that the whole installation needs has failed. Its task waits, and goes on once the controller has recovered.
/// </summary>
public sealed class InstallationFaultException(Alarm alarm) : Exception(alarm.Message)
{
    public Alarm Alarm => alarm;

    /// <summary>The robots cannot be reached, so nothing else about them is known.</summary>
    public bool LinkLost { get; init; }
}
