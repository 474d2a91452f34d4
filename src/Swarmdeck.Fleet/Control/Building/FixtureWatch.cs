using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Building;

/// <summary>That a door is to be open, or a lift open at a level.</summary>
/// <param name="Level">Null for a door.</param>
internal sealed record Hold(string? Level);

/// <summary>
/// The conversation with one door or lift, and what may be believed of it. An answer is as old as the request that it answers, so no
/// delay, repeat or retained message can make it look fresher than it is.
/// </summary>
internal sealed class FixtureWatch(Fixture fixture, FixtureLink link, FleetState fleet)
{
    /// <summary>An answer is evidence for this long, which is four requests to one that is held.</summary>
    private const double FreshS = 2;

    // How often it is asked for its state while it is held, and otherwise.
    private const double HeldPeriodS = 0.5;
    private const double IdlePeriodS = 5;

    /// <summary>It is out of order once it has answered nothing for this long; an assumption.</summary>
    private const double SilentS = 10;

    /// <summary>A hold or a release that has had no effect is sent again after this long.</summary>
    private const double RepeatS = 1;

    /// <summary>The requests that may yet be answered, the oldest first.</summary>
    private readonly List<Request> unanswered = [];

    private FixtureAnswer? answer;
    private double answerAskedS;
    private double askedS = double.NegativeInfinity;
    private double? unansweredSinceS;
    private double? awaitedSinceS;

    /// <summary>The last hold or release.</summary>
    private Request command = new(0, double.NegativeInfinity);

    public Fixture Fixture => fixture;

    /// <summary>The one that has been sent, and not taken back.</summary>
    public Hold? Hold { get; private set; }

    /// <summary>The robot that it is held for.</summary>
    public FleetRobot? User { get; set; }

    /// <summary>A hold that it has not obeyed in time. That is kept up, since only its opening shows that it works again.</summary>
    public Hold? StuckOn { get; set; }

    /// <summary>Why it is out of order; null if nothing is known against it.</summary>
    public string? Trouble { get; private set; }

    public bool HasAnswered => answer is not null;

    /// <summary>How long it has been held and not open.</summary>
    public double? AwaitedS => fleet.NowS - awaitedSinceS;

    public double PatienceS => fixture.Kind == FixtureKind.Door ? fleet.Map.Waits.DoorPatienceS : fleet.Map.Waits.LiftPatienceS;

    /// <summary>The answer, if it is to the last hold or release or to a later request, and is still evidence.</summary>
    private FixtureAnswer? Evidence => answer?.Sequence >= command.Sequence && fleet.NowS - answerAskedS <= FreshS ? answer : null;

    private bool MayRepeat => fleet.NowS - command.SentS >= RepeatS;

    /// <summary>A door that is open for somebody else may close at any time, so the evidence must be of our own hold.</summary>
    /// <param name="level">Null for a door.</param>
    public bool IsOpenAt(string? level) =>
        Hold is not null
        && Hold.Level == level
        && Evidence is { Door: DoorState.Open, Fault: null } seen
        && seen.Hold == command.Sequence
        && (level is null || seen.Level == level);

    public void AskIfDue()
    {
        if (fleet.NowS - askedS >= (Hold is null && answer?.Hold is null ? IdlePeriodS : HeldPeriodS))
            Send(new ReportFixture(fixture));
    }

    public void Hear(FixtureAnswer heard)
    {
        var index = unanswered.FindIndex(request => request.Sequence == heard.Sequence);
        if (index < 0)
            return;

        answer = heard;
        answerAskedS = unanswered[index].SentS;
        unanswered.RemoveRange(0, index + 1);
        unansweredSinceS = null;
    }

    /// <summary>Decides, once the answers of a turn are in, whether it is out of order.</summary>
    public void Judge()
    {
        var isSilent = fleet.NowS - unansweredSinceS >= SilentS;
        var isOpen = Hold is not null && IsOpenAt(Hold.Level);
        awaitedSinceS = Hold is null || isOpen || isSilent ? null : awaitedSinceS ?? fleet.NowS;
        if (isOpen)
            StuckOn = null;
        else if (AwaitedS > PatienceS)
            StuckOn = Hold;

        Trouble = (isSilent, answer?.Fault, StuckOn) switch
        {
            (true, _, _) => link.Trouble is { } cause ? $"it does not answer ({cause})" : "it does not answer",
            (_, { } fault, _) => $"it reports {fault}",
            (_, _, { Level: { } level }) => $"it has not opened at {level} within {PatienceS:0} s",
            (_, _, not null) => $"it has not opened within {PatienceS:0} s",
            _ => null,
        };
    }

    /// <summary>To be called in every turn for as long as it is wanted, since the other end may lose or forget a hold.</summary>
    public void Keep(Hold wanted)
    {
        var isForgotten = Evidence is { } seen && seen.Hold != command.Sequence && MayRepeat;
        if ((wanted == Hold && !isForgotten) || fleet.Room.Interlock.Locked || !Command(new HoldFixture(fixture, wanted.Level)))
            return;

        if (wanted != Hold)
            awaitedSinceS = fleet.NowS;
        Hold = wanted;
    }

    /// <summary>It also ends a hold from before a restart.</summary>
    public void Release()
    {
        User = null;
        if ((Hold is not null || (Evidence is { Hold: not null } && MayRepeat)) && Command(new ReleaseFixture(fixture)))
            Hold = null;
    }

    public FixtureStatus Describe()
    {
        var known = fleet.NowS - answerAskedS <= IdlePeriodS + FreshS ? answer : null;
        return new FixtureStatus(fixture.Kind, fixture.Id, known?.Door ?? DoorState.Unknown)
        {
            Level = fixture.Kind == FixtureKind.Lift ? known?.Level : null,
            CalledTo = Hold?.Level,
            RobotId = User?.Id,
            Trouble = Trouble,
        };
    }

    private bool Command(FixtureCommand wanted)
    {
        if (Send(wanted) is not { } sent)
            return false;
        command = sent;
        return true;
    }

    private Request? Send(FixtureCommand wanted)
    {
        if (link.Send(wanted) is not { } sequence)
            return null;

        askedS = fleet.NowS;
        unansweredSinceS ??= askedS;
        unanswered.RemoveAll(request => request.SentS < askedS - SilentS);
        unanswered.Add(new Request(sequence, askedS));
        return unanswered[^1];
    }

    private readonly record struct Request(long Sequence, double SentS);
}
