using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Control.Alarms;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>
/// Gives operators to the robots that need them, and takes them back; <see cref="ZoneGate"/> holds the robots to that. Each turn takes in
/// the operators' answers, reads the routes for their passages, frees operators who are no longer needed, summons others for the robots
/// that are about to go in, and warns if nobody comes.
/// </summary>
internal sealed class Supervising : IPhase
{
    /// <summary>How often an acknowledged request is looked at, in case someone has resolved it.</summary>
    private const double RecheckS = 1;

    /// <summary>An operator is kept for at least this long, since a robot is without a route for a moment when it is replanned.</summary>
    private const double ShortestKeptS = 2 * Dispatch.PeriodS;

    private static readonly Alarm NoOperator = new(
        Severity.Warning,
        AlarmCodes.NoOperator,
        "Robots are holding at supervised zones, and no operator answers.",
        "Go on duty on the installation's Supervision tab.");

    private readonly FleetState fleet;

    // Both on the duty list's clock.
    private readonly Dictionary<(string RobotId, string Person), double> declinedUntilS = [];
    private Dictionary<FleetRobot, double> waitingSinceS = [];

    private bool warningIsInherited;

    public Supervising(FleetState fleet)
    {
        this.fleet = fleet;
        Zones = new ZoneMap(fleet);
        Duty = new DutyList(fleet);
        Plan = new WatchPlan(fleet);
        Book = new SummonsBook(fleet, Duty);
        fleet.AdvanceRules.Add(new ZoneGate(fleet, Zones, Duty, Book));
    }

    public ZoneMap Zones { get; }

    public DutyList Duty { get; }

    public SummonsBook Book { get; }

    public WatchPlan Plan { get; }

    public List<ZoneRoute> Routes { get; private set; } = [];

    private FleetSupervisionSettings Settings => fleet.Setup.Supervision;

    public void TakeNewSite() => Zones.TakeNewSite();

    public Task RecallAsync(CancellationToken cancellation)
    {
        warningIsInherited = fleet.Conditions.IsPresent(AlarmCodes.NoOperator);
        return Book.RecallAsync(cancellation);
    }

    public void Run()
    {
        if (Duty.DropLongAway())
            _ = Book.StoreAsync();
        Book.Open.ToList().ForEach(BreakOffIfUnwatched);
        if (fleet.IsPlanningRoutes)
            return;

        Routes = Settings.Zones.Count > 0 ? ZoneRouteFinder.Find(fleet, Zones, HasSummons) : [];
        Book.Open.ToList().ForEach(EndIfSpare);
        Plan.Review(Routes, Duty.Available());

        var due = Routes.FindAll(route => route.LeadS <= Settings.HandoverS && Book.Of(route.Robot.Id)?.AcknowledgedS is null);
        waitingSinceS = due.ToDictionary(route => route.Robot, route => waitingSinceS.GetValueOrDefault(route.Robot, Duty.NowS));
        SummonFor(due.FindAll(route => route.CanBegin && !HasSummons(route.Robot)));
        ReportUnanswered(due);
    }

    /// <summary>Lower goes first: robots in a zone, then those that have waited long, then the plan's order.</summary>
    public (bool Outside, double WaitingSinceS, double PlannedS) RankOf(ZoneRoute route, int passage)
    {
        var isNext = passage == 0;
        var isInside = isNext && Zones.IsInside(route.Robot);
        var sinceS = isNext && HasWaitedLong(route) ? waitingSinceS[route.Robot] : double.MaxValue;
        return (!isInside, sinceS, Plan.StartS(route, passage) ?? fleet.NowS + route.LeadS);
    }

    /// <returns>Completes when the change is stored.</returns>
    public Task SetDutyAsync(string person, bool onDuty)
    {
        if (onDuty && Settings.Zones.Count == 0)
            throw new ConflictException("This site has no supervised zones, so nobody need be on duty.");

        Duty.SetDuty(person, onDuty);
        if (!onDuty && Book.To(person) is { } own)
            return EndAsync(own, WatchState.BrokenOff, $"{person} went off duty");
        return Book.StoreAsync();
    }

    /// <returns>Completes when the change is stored.</returns>
    public Task LetGoAsync(string person, string robotId)
    {
        if (Book.Of(robotId) is not { } summons || summons.Person != person)
            throw new ConflictException($"{person} is not watching {robotId}, and has not been asked to.");

        NoteDeclined(summons);
        return EndAsync(summons, WatchState.BrokenOff, $"{person} let go");
    }

    private bool HasSummons(FleetRobot robot) => Book.Of(robot.Id) is not null;

    private bool HasWaitedLong(ZoneRoute route) =>
        waitingSinceS.TryGetValue(route.Robot, out var sinceS) && Duty.NowS > sinceS + Settings.AnswerS;

    private bool IsOverdue(Summons summons) => summons.AcknowledgedS is null && Duty.NowS > summons.AskedS + Settings.AnswerS;

    private bool IsStuck(Summons summons) => Routes.Exists(route => route.IsStuck && route.Robot.Id == summons.RobotId);

    /// <summary>The same person is not asked for the same robot again at once.</summary>
    private void NoteDeclined(Summons summons) => declinedUntilS[(summons.RobotId, summons.Person)] = Duty.NowS + Settings.AnswerS;

    private void BreakOffIfUnwatched(Summons summons)
    {
        if ((TakeInAnswer(summons) ?? WhyNobodyWatches(summons)) is { } why)
            BreakOff(summons, why);
    }

    /// <returns>Why the answer ends the summons; null if it does not.</returns>
    private string? TakeInAnswer(Summons summons)
    {
        var wasJustChecked = Duty.NowS < summons.AcknowledgedS + RecheckS;
        if (!summons.Answer.IsCompleted || wasJustChecked)
            return null;

        if (summons.Answer.GetAwaiter().GetResult() is not { } person)
        {
            NoteDeclined(summons);
            return "The request was resolved";
        }
        if (person != summons.Person)
        {
            if (!Duty.OnDuty.Contains(person) || Book.To(person) is not null)
                return $"{person} took the request over, but is not on duty and free";
            summons.Stored = summons.Stored with { Person = person };
            _ = Book.StoreAsync();
        }

        summons.AcknowledgedS = Duty.NowS;
        summons.Answer = Book.AnswerTo(summons.Stored);
        return null;
    }

    private string? WhyNobodyWatches(Summons summons)
    {
        var person = summons.Person;
        if (!Duty.IsPresent(person) && !Duty.IsAwaited(person))
            return $"{person} is away";

        // With nobody else to ask, the request stays where it is.
        if (!IsOverdue(summons) || Duty.Available().TrueForAll(other => other == person))
            return null;
        Duty.PassOver(person);
        return $"{person} did not answer";
    }

    private void EndIfSpare(Summons summons)
    {
        var robot = fleet.Find(summons.RobotId);
        var leadS = Routes.Find(route => route.Robot == robot)?.LeadS ?? double.PositiveInfinity;
        summons.Entered |= leadS == 0 && summons.AcknowledgedS is not null;

        // Twice the lead at which it was asked for, so that a small change of route does not withdraw a request.
        var longestLeadS = summons.Entered ? 0 : 2 * Settings.HandoverS;
        if (leadS <= longestLeadS || (robot is not null && Zones.IsCommitted(robot)))
        {
            summons.SpareSinceS = null;
            summons.Recalled = false;
            return;
        }

        // A robot that is out of touch, or still braking, may drive the rest of the way that it was given.
        var runOnS = robot is { Located: false } ? Zones.HeldS(robot) : 0;
        var keptS = Math.Max(Settings.MarginS, ShortestKeptS) + runOnS;
        summons.SpareSinceS ??= fleet.NowS;
        if (fleet.NowS < summons.SpareSinceS + keptS || (summons.Recalled && Duty.JustStarted))
            return;

        var (state, why) = robot switch
        {
            { HaltedFor: { } cause } => (WatchState.BrokenOff, $"The robot is halted: {cause}"),
            _ when !summons.Entered => (WatchState.BrokenOff, "The robot's route changed"),
            not null when Zones.IsInside(robot) => (WatchState.Done, "The robot is at rest"),
            _ => (WatchState.Done, "The robot is through"),
        };
        _ = EndAsync(summons, state, why);
    }

    private void SummonFor(List<ZoneRoute> ready)
    {
        // A robot that could only go part of its way is left outside while another could go all of its own.
        if (Routes.Exists(other => other is { Passages: > 0, CanFinish: true } && !HasSummons(other.Robot)))
            ready.RemoveAll(route => !route.CanFinish && !HasWaitedLong(route));

        foreach (var route in ready.OrderBy(route => RankOf(route, passage: 0)))
        {
            var robot = route.Robot;
            var willing = Duty.Available().FindAll(person => Duty.NowS >= declinedUntilS.GetValueOrDefault((robot.Id, person)));
            if ((willing.Find(person => Book.To(person) is null) ?? TakeFromStuckRobot(willing, robot)) is { } person)
                Book.Ask(person, robot, route.FirstZone!, Zones.IsInside(robot));
        }
    }

    /// <summary>When every watched robot waits for one that has no operator, only moving an operator to that one frees them.</summary>
    private string? TakeFromStuckRobot(List<string> willing, FleetRobot needy)
    {
        if (!Book.Open.TrueForAll(IsStuck) || Book.Open.Find(summons => willing.Contains(summons.Person)) is not { } stuck)
            return null;

        BreakOff(stuck, $"The robot must wait for {needy.Id}");
        return stuck.Person;
    }

    private void ReportUnanswered(List<ZoneRoute> due)
    {
        var nobodyToAsk = due.Count > 0 && Duty.Available().Count == 0;
        if (Book.Open.Exists(IsOverdue) || (nobodyToAsk && due.Exists(HasWaitedLong)))
        {
            warningIsInherited = false;
            fleet.Conditions.Present(NoOperator);
            return;
        }

        // A restart begins every wait again, so a warning from before it stays until someone answers or nothing waits.
        if (warningIsInherited)
        {
            var someoneAnswered = Book.Open.Exists(summons => summons.Entered && Duty.IsPresent(summons.Person));
            var somethingWaits = nobodyToAsk || Book.Open.Exists(summons => summons.AcknowledgedS is null);
            warningIsInherited = !someoneAnswered && (somethingWaits || !fleet.HasSettled);
        }
        if (!warningIsInherited)
            fleet.Conditions.Gone(AlarmCodes.NoOperator);
    }

    private void BreakOff(Summons summons, string why) => _ = EndAsync(summons, WatchState.BrokenOff, why);

    private Task EndAsync(Summons summons, WatchState state, string why)
    {
        if (fleet.Find(summons.RobotId) is { } robot && Zones.IsCommitted(robot))
            fleet.Halt(robot);
        return Book.CloseAsync(summons, state, why);
    }
}
