namespace Swarmdeck.Core.Control;

/// <summary>Declares a constant as an <see cref="Alarm.Code"/>. The manual's list of alarms is made from these.</summary>
/// <param name="when">What has happened, in a sentence or two.</param>
[AttributeUsage(AttributeTargets.Field)]
public sealed class AlarmCodeAttribute(string when) : Attribute
{
    public string When => when;

    /// <summary>What ends a condition, to follow the word "until". An event has none.</summary>
    public string? Until { get; init; }
}
