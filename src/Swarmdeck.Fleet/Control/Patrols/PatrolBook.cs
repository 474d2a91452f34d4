using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Patrols' part of a turn. <see cref="PatrolOpener"/> begins new ones, <see cref="Shifts"/> moves the work on, <see cref="PaperRelief"/>
/// and <see cref="BestRelief"/> plan who takes over, the robots are given their errands, and <see cref="GapWarnings"/> and
/// <see cref="PatrolReports"/> tell people.
/// </summary>
internal sealed class PatrolBook : IPhase, IDuty
{
    private const string Engagement = "patrolling";

    /// <summary>A helper takes no new deliveries from this long before it leaves, so that it is free by then; an assumption.</summary>
    private const double ReservedForS = 600;

    private readonly FleetState fleet;
    private readonly PatrolOpener opener;
    private readonly Shifts shifts;
    private readonly BestRelief best;
    private readonly PaperRelief paper;
    private readonly StallRule stalls;
    private readonly GapWarnings warnings;
    private readonly PatrolReports reports;

    /// <summary>The robots that patrols have engaged. One that has yet to leave, or whose patrol has yet to open, has no errand.</summary>
    private readonly Dictionary<FleetRobot, Errand?> errands = [];

    private double turnedS;

    public PatrolBook(FleetState fleet, DeliveryBook deliveries)
    {
        this.fleet = fleet;
        State = new PatrolState(fleet, deliveries);
        Pilot = new FreeSpacePilot(fleet, State);
        opener = new PatrolOpener(fleet, State);
        shifts = new Shifts(fleet, State, Pilot);
        best = new BestRelief(fleet, State);
        paper = new PaperRelief(fleet, State, Pilot);
        stalls = new StallRule(fleet, State);
        warnings = new GapWarnings(fleet);
        reports = new PatrolReports(fleet);
        fleet.AdvanceRules.Add(stalls);
        fleet.AdvanceRules.Add(Pilot);
    }

    public PatrolState State { get; }

    /// <summary>A phase of its own, which follows the choice of errands.</summary>
    public FreeSpacePilot Pilot { get; }

    /// <summary>Its course is planned from the next turn on, by when the site and its robots have been read back.</summary>
    public void Add(OpenTask task, PatrolShape shape) => opener.Add(task, shape);

    public Task RecallAsync(CancellationToken cancellation)
    {
        warnings.Recall();
        return State.Rates.LoadAsync(cancellation);
    }

    /// <summary>A patrol that has lost a node is taken up again where it stands, as after a restart.</summary>
    public void TakeNewSite()
    {
        opener.Restart();
        foreach (var patrol in State.Patrols.FindAll(patrol => patrol.Nodes.Any(fleet.Map.Retired.Contains)))
        {
            State.Patrols.Remove(patrol);
            opener.Add(patrol.Task, patrol.Shape);
        }
    }

    public void Run()
    {
        opener.Run();
        Pilot.Ways.TakeAnswers();

        if (State.Patrols.Count == 0 && errands.Count == 0 && !opener.IsBusy)
            Pause();
        else
            RunPatrols();
        warnings.Review(State.Patrols, areAllOpen: !opener.IsBusy);
    }

    public Errand? ErrandFor(FleetRobot robot) => errands.GetValueOrDefault(robot);

    public IReadOnlyList<FleetPatrol> Describe() => State.Patrols.ConvertAll(patrol =>
    {
        var task = patrol.Task.Info;
        var request = patrol.Request;
        return new FleetPatrol(task.Id, task.Title, task.Type, request.Method!, request.AllPointsM(), reports.ResultOf(patrol))
        {
            Level = fleet.Levels.IdAt(fleet.Map.Points[patrol.Course[0].Node]),
        };
    });

    private static string WorkerWords(Patrol patrol) => patrol switch
    {
        { IsResuming: true } => "Taking over a patrol",
        { StopNode: null } => "Patrolling",
        _ => "Waiting to be relieved",
    };

    /// <summary>A sentry with one point dwells there for ever, and so must make way.</summary>
    private static bool Dwells(Patrol patrol) => patrol.DwellsUntilS is not null && patrol.Course.Lap.Count > 1;

    private void Pause()
    {
        State.Rates.Pause();
        stalls.Pause();
    }

    private void RunPatrols()
    {
        stalls.Observe();
        State.Standstills.Observe();
        State.Rates.Observe(fleet.NowS - turnedS);
        turnedS = fleet.NowS;

        State.Patrols.ForEach(shifts.Run);
        State.Patrols.FindAll(IsOver).ForEach(Close);
        if (!fleet.Room.Interlock.Locked && !fleet.IsSplicing && !fleet.IsEvacuated)
        {
            paper.Run();
            best.Run();
        }
        EngageRobots();
        State.Patrols.ForEach(reports.Update);
    }

    private bool IsOver(Patrol patrol) => patrol.Task.Cancelled || patrol.GoalsReached >= patrol.Course.Legs || fleet.NowS >= patrol.EndS;

    private void Close(Patrol patrol)
    {
        State.Patrols.Remove(patrol);
        warnings.Forget(patrol);
        reports.ReportEnd(patrol);
    }

    private void EngageRobots()
    {
        foreach (var robot in errands.Keys)
            robot.Engagements.Remove(Engagement);
        errands.Clear();

        foreach (var robot in opener.FormerWorkers)
            errands[robot] = null;
        foreach (var patrol in State.Patrols)
        {
            if (patrol.Worker is { } worker)
                errands[worker] = new Errand(patrol.Destination, Urgency.Work, WorkerWords(patrol)) { IsBrief = Dwells(patrol) };
            if (patrol is { Helper: { } helper, Meeting: { } meeting } && patrol.HelperLeavesS < fleet.NowS + ReservedForS)
                errands[helper] = patrol.HelperHasLeft ? new Errand(meeting.Standby, Urgency.Work, "Going to take over a patrol") : null;
        }

        foreach (var robot in errands.Keys)
            robot.Engagements.Add(Engagement);
    }
}
