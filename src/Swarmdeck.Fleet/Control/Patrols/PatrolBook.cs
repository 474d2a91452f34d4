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
    private readonly Queue<OpenTask> admitted = [];
    private readonly Dictionary<FleetRobot, Errand?> crew = [];
    private double turnedS;

    public PatrolBook(FleetState fleet, DeliveryBook deliveries)
    {
        this.fleet = fleet;
        Roster = new Roster(fleet, deliveries);
        Pilot = new FreeSpacePilot(fleet, Roster);
        best = new BestRelief(fleet, Roster);
        reports = new PatrolReports(fleet);
        shifts = new Shifts(fleet, Roster, Pilot);
        paper = new PaperRelief(fleet, Roster, Pilot);
    }

    public Roster Roster { get; }

    /// <summary>A phase of its own, which follows the choice of errands.</summary>
    public FreeSpacePilot Pilot { get; }

    public void Add(OpenTask task) => admitted.Enqueue(task);

    public Task RecallAsync(CancellationToken cancellation) => Roster.Gaits.LoadAsync(cancellation);

    public void Run()
    {
        while (admitted.TryDequeue(out var task))
            Open(task);
        if (Roster.Patrols.Count + crew.Count == 0)
        {
            Roster.Gaits.Pause();
            return;
        }

        Roster.Observe();
        Roster.Gaits.Observe(fleet.NowS - turnedS);
        turnedS = fleet.NowS;
        Roster.Patrols.ForEach(shifts.Run);
        Roster.Patrols.RemoveAll(reports.Close);
        if (!fleet.Room.Interlock.Locked)
        {
            paper.Run();
            best.Run();
        }

        Engage();
        Roster.Patrols.ForEach(reports.Update);
    }

    public Errand? ErrandFor(FleetRobot robot) => crew.GetValueOrDefault(robot);

    public IReadOnlyList<FleetPatrol> Describe() => Roster.Patrols.ConvertAll(patrol => new FleetPatrol(
        patrol.Task.Info.Id, patrol.Task.Info.Title, patrol.Task.Info.Type, patrol.Request.Method!,
        [.. patrol.Request.Stages!.SelectMany(stage => stage.PointsM!)], reports.ResultOf(patrol)));

    private void Open(OpenTask task)
    {
        var request = task.Info.Parameters.As<PatrolRequest>();
        var earlier = task.Info.Result?.As<PatrolResult>() ?? new() { NowS = fleet.NowS };
        var (map, course) = Charting.Chart(fleet.Map, task.Info.Type, request);
        fleet.Redraw(map);
        var cover = task.Info.Type == PatrolTypes.Coverage
            ? new CoverGrid(request.Stages![0].PointsM!, request.SwathM, map.Site.Floor, earlier.Cover)
            : null;
        var patrol = new Patrol(task, request, course, new Logbook(earlier, cover))
        {
            Reached = earlier.PointsDone,
            Place = earlier.StartedS is null ? course[0].Node : map.Nearest(earlier.PositionM),
        };
        var worker = fleet.Find(earlier.Worker?.Id);
        patrol.PassTo(Roster.Patrols.Exists(other => other.Worker == worker) ? null : worker);
        if (patrol.Worker is not null)
            Roster.Stir(patrol.Worker);
        patrol.Log.Outlook ??= Roster.Reckoner()(Roster.Terrain, Roster.DemandOf(patrol));
        Roster.Patrols.Add(patrol);
    }

    private void Engage()
    {
        foreach (var robot in crew.Keys)
            robot.Engagements.Remove(Engagement);
        crew.Clear();
        foreach (var patrol in Roster.Patrols)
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
