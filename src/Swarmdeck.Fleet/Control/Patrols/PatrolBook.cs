using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Patrols' part of a turn: it runs them, gives their robots errands, and keeps their tasks up to date.</summary>
internal sealed class PatrolBook : IPhase, IDuty
{
    private const string Engagement = "patrolling";

    /// <summary>A helper takes no new deliveries from this long before it leaves.</summary>
    private const double ReservedForS = 600;

    private readonly FleetState fleet;
    private readonly Shifts shifts;
    private readonly BestRelief best;
    private readonly PaperRelief paper;
    private readonly PatrolReports reports;
    private readonly Queue<(OpenTask Task, PatrolShape Shape)> admitted = [];
    private readonly Dictionary<FleetRobot, Errand?> crew = [];
    private double turnedS;

    public PatrolBook(FleetState fleet, DeliveryBook deliveries)
    {
        this.fleet = fleet;
        State = new PatrolState(fleet, deliveries);
        Pilot = new FreeSpacePilot(fleet, State);
        best = new BestRelief(fleet, State);
        reports = new PatrolReports(fleet);
        shifts = new Shifts(fleet, State, Pilot);
        paper = new PaperRelief(fleet, State, Pilot);
    }

    public PatrolState State { get; }

    /// <summary>A phase of its own, which follows the choice of errands.</summary>
    public FreeSpacePilot Pilot { get; }

    public void Add(OpenTask task, PatrolShape shape) => admitted.Enqueue((task, shape));

    public Task RecallAsync(CancellationToken cancellation) => State.Gaits.LoadAsync(cancellation);

    public void Run()
    {
        while (admitted.TryDequeue(out var next))
            Open(next.Task, next.Shape);
        if (State.Patrols.Count + crew.Count == 0)
        {
            State.Gaits.Pause();
            return;
        }

        State.Observe();
        State.Gaits.Observe(fleet.NowS - turnedS);
        turnedS = fleet.NowS;
        State.Patrols.ForEach(shifts.Run);
        State.Patrols.RemoveAll(reports.Close);
        if (!fleet.Room.Interlock.Locked)
        {
            paper.Run();
            best.Run();
        }

        Engage();
        State.Patrols.ForEach(reports.Update);
    }

    public Errand? ErrandFor(FleetRobot robot) => crew.GetValueOrDefault(robot);

    public IReadOnlyList<FleetPatrol> Describe() => State.Patrols.ConvertAll(patrol => new FleetPatrol(
        patrol.Task.Info.Id, patrol.Task.Info.Title, patrol.Task.Info.Type, patrol.Request.Method!,
        [.. patrol.Request.Stages!.SelectMany(stage => stage.PointsM!)], reports.ResultOf(patrol)));

    private void Open(OpenTask task, PatrolShape shape)
    {
        var request = task.Info.Parameters.As<PatrolRequest>();
        var earlier = task.Info.Result?.As<PatrolResult>() ?? new() { NowS = fleet.NowS };
        var (map, course) = CoursePlanner.Plan(fleet.Map, shape, request);
        fleet.Redraw(map);
        var cover = shape == PatrolShape.Sweep
            ? new CoverGrid(request.Stages![0].PointsM!, request.SwathM, map.Site.Floor, earlier.Cover)
            : null;
        var patrol = new Patrol(task, shape, request, course, new Logbook(earlier, cover))
        {
            Reached = earlier.PointsDone,
            Place = earlier.StartedS is null ? course[0].Node : map.Nearest(earlier.PositionM),
        };
        var worker = fleet.Find(earlier.Worker?.Id);
        patrol.PassTo(State.Patrols.Exists(other => other.Worker == worker) ? null : worker);
        if (patrol.Worker is not null)
            State.Stir(patrol.Worker);
        patrol.Log.Outlook ??= Sustainability.Of(State.DemandOf(patrol), State.Resources(), State.PatrolMap);
        State.Patrols.Add(patrol);
    }

    private void Engage()
    {
        foreach (var robot in crew.Keys)
            robot.Engagements.Remove(Engagement);
        crew.Clear();
        foreach (var patrol in State.Patrols)
        {
            if (patrol.Worker is { } worker)
            {
                crew[worker] = new Errand(patrol.Destination, Urgency.Work,
                    patrol.Resuming ? "Taking over a patrol" : patrol.Stop is null ? "Patrolling" : "Waiting to be relieved");
            }

            if (patrol is { Helper: { } helper, Meeting: { } meeting } && patrol.DepartS < fleet.NowS + ReservedForS)
                crew[helper] = patrol.Dispatched ? new Errand(meeting.Standby, Urgency.Work, "Going to take over a patrol") : null;
        }

        foreach (var robot in crew.Keys)
            robot.Engagements.Add(Engagement);
    }
}
