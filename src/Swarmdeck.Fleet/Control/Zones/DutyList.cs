using System.Collections.Concurrent;
using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Who is on duty, and who of them is at their screen. Only <see cref="SetPresence"/> may be called from another thread.</summary>
internal sealed class DutyList(FleetState fleet)
{
    /// <summary>Someone who has been away for this long has gone home.</summary>
    private const double LongestAwayS = 3600;

    /// <summary>Someone who did not answer is passed over for this many answering times, so that others are asked first.</summary>
    private const double PassOverInAnswers = 2;

    private readonly long origin = fleet.Room.Clock.Wall.GetTimestamp();
    private readonly ConcurrentDictionary<string, double> presentUntilS = new();
    private readonly Dictionary<string, double> passedOverUntilS = [];
    private double startedS;

    /// <summary>From the one who has been free for longest.</summary>
    public List<string> OnDuty { get; } = [];

    /// <summary>People keep to the wall clock however fast a simulator runs. Only an unpaced run has simulated people.</summary>
    public double NowS => fleet.Room.Clock.IsUnpaced ? fleet.NowS : fleet.Room.Clock.Wall.GetElapsedTime(origin).TotalSeconds;

    public double RobotSecondsPerS => fleet.Room.Clock.IsUnpaced ? 1 : fleet.Room.Spec.Driver.TimeScale;

    /// <summary>Browsers may still be finding their way back after a restart.</summary>
    public bool JustStarted => NowS < startedS + Settings.AnswerS;

    private FleetSupervisionSettings Settings => fleet.Setup.Supervision;

    public void Start(IEnumerable<string> onDuty)
    {
        startedS = NowS;
        OnDuty.AddRange(onDuty);
    }

    /// <summary>Those who can be asked, whether or not they are watching a robot already.</summary>
    public List<string> Available() => OnDuty.FindAll(person => StateOf(person) == OperatorState.Present);

    public void SetPresence(string person, bool present) => presentUntilS[person] = present ? NowS + Settings.PresenceS : NowS;

    /// <summary>What is left of a person's lease. It is taken to end a turn early, as the next look would come too late.</summary>
    public double PresenceLeftS(string person) =>
        presentUntilS.GetValueOrDefault(person, double.NegativeInfinity) - NowS - Dispatch.PeriodS;

    public bool IsPresent(string person) => PresenceLeftS(person) > 0;

    /// <summary>Not heard from since a restart, and not yet given up on.</summary>
    public bool IsAwaited(string person) => JustStarted && !presentUntilS.ContainsKey(person);

    public OperatorState StateOf(string person)
    {
        if (!IsPresent(person))
            return OperatorState.Away;
        return NowS < passedOverUntilS.GetValueOrDefault(person) ? OperatorState.PassedOver : OperatorState.Present;
    }

    public void SetDuty(string person, bool onDuty)
    {
        SetPresence(person, onDuty);
        passedOverUntilS.Remove(person);
        OnDuty.Remove(person);
        if (onDuty)
            OnDuty.Add(person);
    }

    public void PassOver(string person) => passedOverUntilS[person] = NowS + PassOverInAnswers * Settings.AnswerS;

    public void SendToBack(string person)
    {
        if (OnDuty.Remove(person))
            OnDuty.Add(person);
    }

    /// <summary>Says whether anyone's duty ended.</summary>
    public bool DropLongAway() => OnDuty.RemoveAll(HasGoneHome) > 0;

    private bool HasGoneHome(string person) => NowS > presentUntilS.GetValueOrDefault(person, startedS) + LongestAwayS;
}
