using Swarmdeck.Core.Control;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>
/// Which robots are out of service. The alarm that takes a robot out is a condition, which lasts until it is enabled again.
/// </summary>
public sealed class ServiceRoster
{
    private readonly ControlRoom room;
    private readonly HashSet<string> robotIds;
    private readonly IReadOnlyList<string> alarmCodes;
    private readonly Func<Cause, bool?> lasts;
    private readonly HashSet<string> lostIds = [];

    /// <param name="alarmCodes">Those of all the alarms that <see cref="TakeOut"/> is ever given.</param>
    public ServiceRoster(ControlRoom room, IEnumerable<string> robotIds, IReadOnlyList<string> alarmCodes)
    {
        this.room = room;
        this.robotIds = [.. robotIds];
        this.alarmCodes = alarmCodes;
        lasts = Lasts;
    }

    /// <summary>Why a robot is disabled, by a person or by control; null if it is not.</summary>
    public string? DisabledReason(string robotId) => room.Interlock.Switches.Disabled.GetValueOrDefault(robotId);

    public bool IsDisabled(string robotId) => room.Interlock.Switches.Disabled.ContainsKey(robotId);

    /// <summary>Disables the alarm's robot, and tells a person.</summary>
    public void TakeOut(Alarm alarm)
    {
        ArgumentNullException.ThrowIfNull(alarm.RobotId);

        // If it was enabled since the last look, what took it out before is over, and this is news.
        ReviewConditions();
        room.Log.TakenOutOfService(alarm.RobotId, alarm.Code);
        _ = room.Interlock.DisableAsync(alarm.RobotId, alarm.Message);
        room.Conditions.Present(alarm);
        lostIds.Add(alarm.RobotId);
    }

    /// <summary>How many robots have been taken out since the last call, and still are.</summary>
    internal int TakeLosses()
    {
        var lost = lostIds.Count(IsDisabled);
        lostIds.Clear();
        return lost;
    }

    /// <summary>
    /// Withdraws the alarms of robots that are back in service or gone, and confirms the others. It is called at each look.
    /// </summary>
    public void ReviewConditions() => room.Conditions.Review(lasts);

    private bool? Lasts(Cause cause)
    {
        if (cause.RobotId is not { } robotId || !alarmCodes.Contains(cause.Code))
            return null;
        return robotIds.Contains(robotId) && IsDisabled(robotId);
    }
}
