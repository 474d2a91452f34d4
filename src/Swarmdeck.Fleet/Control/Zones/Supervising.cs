using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Gives operators to the robots that need them, and takes them back. <see cref="ZoneGate"/> holds the robots to that.</summary>
internal sealed class Supervising : IPhase
{
    private const string NoOperator = "noOperator";

    /// <summary>How often an acknowledged request is looked at, in case someone has resolved it.</summary>
    private const double RecheckS = 1;

    private readonly FleetState fleet;
    private readonly FleetSupervisionSettings settings;
    private readonly Lookout lookout;

    // Both on the roster's clock.
    private readonly Dictionary<(string RobotId, string Person), double> declinedUntilS = [];
    private Dictionary<FleetRobot, double> waitingSinceS = [];
    private bool answeredSinceStart;

    public Supervising(FleetState fleet)
    {
        this.fleet = fleet;
        settings = fleet.Setup.Supervision;
        lookout = new Lookout(fleet);
        DutyList = new DutyList(fleet);
        Plan = new WatchPlan(fleet);
        Book = new SummonsBook(fleet, DutyList);
        if (settings.Zones.Count > 0)
            fleet.AdvanceRules.Add(new ZoneGate(fleet, lookout, DutyList, Book));
    }

    public DutyList DutyList { get; }

    public SummonsBook Book { get; }

    public WatchPlan Plan { get; }

    public List<Outlook> Outlooks { get; private set; } = [];

    public Task RecallAsync(CancellationToken cancellation) => Book.RecallAsync(cancellation);

    public void Run()
    {
        if (DutyList.DropLongAway())
            _ = Book.KeepAsync();
        foreach (var summons in Book.Open.ToList())
        {
            if (ReasonToBreakOff(summons) is { } why)
                _ = EndAsync(summons, WatchState.BrokenOff, why);
        }

        if (fleet.RoutesInDoubt)
            return;
        Outlooks = settings.Zones.Count > 0 ? lookout.Look(robot => Book.Of(robot.Id) is not null) : [];
        foreach (var summons in Book.Open.ToList())
            EndIfSpare(summons);
        Plan.Review(Outlooks, DutyList.Available);

        var due = Outlooks.FindAll(outlook => outlook.LeadS <= settings.HandoverS && Book.Of(outlook.Robot.Id)?.AcknowledgedS is null);
        waitingSinceS = due.ToDictionary(outlook => outlook.Robot, outlook => waitingSinceS.GetValueOrDefault(outlook.Robot, DutyList.NowS));
        Summon(due.FindAll(outlook => outlook.CanBegin && Book.Of(outlook.Robot.Id) is null));
        WarnIf(Book.Open.Exists(IsOverdue) || (DutyList.Available.Count == 0 && due.Exists(HasWaitedLong)));
    }

    /// <summary>Lower goes first: robots in a zone, then those that have waited long, then the plan's order.</summary>
    public (bool Outside, double WaitingSinceS, double PlannedS) RankOf(Outlook outlook, int passage) => (
        passage > 0 || !lookout.IsInside(outlook.Robot),
        passage == 0 && HasWaitedLong(outlook) ? waitingSinceS[outlook.Robot] : double.MaxValue,
        Plan.StartS(outlook, passage) ?? fleet.NowS + outlook.LeadS);

    /// <returns>Completes when the change is stored.</returns>
    public Task SetDutyAsync(string person, bool onDuty)
    {
        if (onDuty && settings.Zones.Count == 0)
            throw new ConflictException("This site has no supervised zones, so nobody need be on duty.");
        DutyList.SetDuty(person, onDuty);
        return !onDuty && Book.Open.Find(summons => summons.Person == person) is { } own
            ? EndAsync(own, WatchState.BrokenOff, $"{person} went off duty")
            : Book.KeepAsync();
    }

    /// <returns>Completes when the change is stored.</returns>
    public Task LetGoAsync(string person, string robotId) => Book.Of(robotId) is { } summons && summons.Person == person
        ? EndAsync(summons, WatchState.BrokenOff, Decline(summons, $"{person} let go"))
        : throw new ConflictException($"{person} is not watching {robotId}, and has not been asked to.");

    /// <summary>A warning from before a restart is unknown to this loop, so the first answer after one withdraws it.</summary>
    private void WarnIf(bool unanswered)
    {
        fleet.Watch(unanswered, NoOperator, null, code => new Alarm(Severity.Warning, code,
            "Robots are holding at supervised zones, and no operator answers.", "Go on duty on the installation's Supervision tab."));
        if (answeredSinceStart || unanswered || !Book.Open.Exists(summons => summons.Entered && DutyList.IsPresent(summons.Person)))
            return;
        answeredSinceStart = true;
        fleet.Room.Withdraw(NoOperator, null, "An operator has answered");
    }

    private bool HasWaitedLong(Outlook outlook) =>
        waitingSinceS.TryGetValue(outlook.Robot, out var sinceS) && DutyList.NowS > sinceS + settings.AnswerS;

    private bool IsOverdue(Summons summons) => summons.AcknowledgedS is null && DutyList.NowS > summons.AskedS + settings.AnswerS;

    private string Decline(Summons summons, string why)
    {
        declinedUntilS[(summons.RobotId, summons.Person)] = DutyList.NowS + settings.AnswerS;
        return why;
    }

    /// <summary>Takes in the answer to a summons, and says why it cannot go on, if it cannot.</summary>
    private string? ReasonToBreakOff(Summons summons)
    {
        if (summons.Answer.IsCompleted && !(DutyList.NowS < summons.AcknowledgedS + RecheckS))
        {
            if (summons.Answer.GetAwaiter().GetResult() is not { } person)
                return Decline(summons, "The request was resolved");
            if (person != summons.Person)
            {
                if (!DutyList.OnDuty.Contains(person) || Book.IsBusy(person))
                    return $"{person} took the request over, but is not on duty and free";
                summons.Stored = summons.Stored with { Person = person };
                _ = Book.KeepAsync();
            }

            summons.AcknowledgedS = DutyList.NowS;
            summons.Answer = Book.AnswerTo(summons.Stored);
        }

        if (!DutyList.IsPresent(summons.Person) && !DutyList.IsAwaited(summons.Person))
            return $"{summons.Person} is away";
        if (!IsOverdue(summons) || DutyList.Available.TrueForAll(other => other == summons.Person))
            return null;
        DutyList.PassOver(summons.Person);
        return $"{summons.Person} did not answer";
    }

    private void EndIfSpare(Summons summons)
    {
        var robot = fleet.Find(summons.RobotId);
        var leadS = Outlooks.Find(outlook => outlook.Robot == robot)?.LeadS ?? double.PositiveInfinity;
        summons.Entered |= leadS == 0 && summons.AcknowledgedS is not null;

        // Twice the lead at which it was asked for, so that a small change of route does not withdraw a request.
        if ((robot is not null && lookout.IsCommitted(robot)) || leadS <= (summons.Entered ? 0 : 2 * settings.HandoverS))
        {
            summons.SpareSinceS = null;
            summons.Recalled = false;
            return;
        }

        // A robot that is out of touch, or still braking, may drive the rest of the way that it was given.
        var keptS = Math.Max(settings.MarginS, 2 * Dispatch.PeriodS) + (robot is { Located: false } ? lookout.HeldS(robot) : 0);
        summons.SpareSinceS ??= fleet.NowS;
        if (fleet.NowS < summons.SpareSinceS + keptS || (summons.Recalled && DutyList.JustStarted))
            return;
        var inside = robot is not null && lookout.IsInside(robot);
        _ = robot is { HaltedFor: { } why } ? EndAsync(summons, WatchState.BrokenOff, $"The robot is halted: {why}")
            : !summons.Entered ? EndAsync(summons, WatchState.BrokenOff, "The robot's route changed")
            : EndAsync(summons, WatchState.Done, inside ? "The robot is at rest" : "The robot is through");
    }

    /// <summary>A robot that could only go part of its way is left outside while another could go all of its own.</summary>
    private void Summon(List<Outlook> ready)
    {
        var someoneCanFinish = Outlooks.Exists(other => other is { Passages: > 0, CanFinish: true } && Book.Of(other.Robot.Id) is null);
        ready.RemoveAll(outlook => someoneCanFinish && !outlook.CanFinish && !HasWaitedLong(outlook));
        foreach (var outlook in ready.OrderBy(outlook => RankOf(outlook, 0)))
        {
            var willing = DutyList.Available.FindAll(person => DutyList.NowS >= declinedUntilS.GetValueOrDefault((outlook.Robot.Id, person)));
            if (willing.Find(person => !Book.IsBusy(person)) is { } free)
            {
                Book.Ask(free, outlook.Robot, outlook.Zone!, lookout.IsInside(outlook.Robot));
            }
            else if (Book.Open.TrueForAll(IsStuck) && Book.Open.Find(summons => willing.Contains(summons.Person)) is { } stuck)
            {
                _ = EndAsync(stuck, WatchState.BrokenOff, $"The robot must wait for {outlook.Robot.Id}");
                Book.Ask(stuck.Person, outlook.Robot, outlook.Zone!, lookout.IsInside(outlook.Robot));
            }
        }

        bool IsStuck(Summons summons) => Outlooks.Exists(outlook => outlook.Stuck && outlook.Robot.Id == summons.RobotId);
    }

    private Task EndAsync(Summons summons, WatchState state, string why)
    {
        if (fleet.Find(summons.RobotId) is { } robot && lookout.IsCommitted(robot))
            fleet.Halt(robot);
        return Book.CloseAsync(summons, state, why);
    }
}
