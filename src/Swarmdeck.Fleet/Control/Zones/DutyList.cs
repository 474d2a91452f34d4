using System.Collections.Concurrent;
using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Who is on duty, and who of them is at their screen. Only <see cref="SetPresence"/> may be called from another thread.</summary>
internal sealed class DutyList(FleetState fleet)
{
    /// <summary>Someone who has been away for this long has gone home.</summary>
    private const double LongestAwayS = 3600;

    private readonly long origin = fleet.Room.Clock.Wall.GetTimestamp();
    private readonly ConcurrentDictionary<string, double> presentUntilS = new();
    private readonly Dictionary<string, double> passedOverUntilS = [];
    private double startedS;

    /// <summary>From the one who has been free for longest.</summary>
    public List<string> OnDuty { get; } = [];

    /// <summary>People keep to the wall clock however fast a simulator runs. Only an unpaced run has simulated people.</summary>
    public double NowS => fleet.Unpaced ? fleet.NowS : fleet.Room.Clock.Wall.GetElapsedTime(origin).TotalSeconds;

    public double RobotSecondsPerS => fleet.Unpaced ? 1 : fleet.Room.Spec.Driver.TimeScale;

    /// <summary>Browsers may still be finding their way back after a restart.</summary>
    public bool JustStarted => NowS < startedS + fleet.Setup.Supervision.AnswerS;

    public List<string> Available => OnDuty.FindAll(person => StateOf(person) == OperatorState.Present);

    public void Start(IEnumerable<string> onDuty)
    {
        startedS = NowS;
        OnDuty.AddRange(onDuty);
    }

    public void SetPresence(string person, bool present) =>
        presentUntilS[person] = NowS + (present ? fleet.Setup.Supervision.PresenceS : 0);

    /// <summary>What is left of a person's lease. It is taken to end a turn early, as the next look would come too late.</summary>
    public double PresenceLeftS(string person) =>
        presentUntilS.GetValueOrDefault(person, double.NegativeInfinity) - NowS - Dispatch.PeriodS;

    public bool IsPresent(string person) => PresenceLeftS(person) > 0;

    /// <summary>Not heard from since a restart, and not yet given up on.</summary>
    public bool IsAwaited(string person) => JustStarted && !presentUntilS.ContainsKey(person);

    public OperatorState StateOf(string person) => !IsPresent(person) ? OperatorState.Away
        : NowS < passedOverUntilS.GetValueOrDefault(person) ? OperatorState.PassedOver
        : OperatorState.Present;

    public void SetDuty(string person, bool onDuty)
    {
        SetPresence(person, onDuty);
        passedOverUntilS.Remove(person);
        OnDuty.Remove(person);
        if (onDuty)
            OnDuty.Add(person);
    }

    public void PassOver(string person) => passedOverUntilS[person] = NowS + 2 * fleet.Setup.Supervision.AnswerS;

    public void SendToBack(string person)
    {
        if (OnDuty.Remove(person))
            OnDuty.Add(person);
    }

    /// <summary>Says whether anyone's duty ended.</summary>
    public bool DropLongAway() => OnDuty.RemoveAll(person => NowS > presentUntilS.GetValueOrDefault(person, startedS) + LongestAwayS) > 0;
}
