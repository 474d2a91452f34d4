using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Control.Building;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Orders;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Control.Phases;
using Swarmdeck.Fleet.Control.Site;
using Swarmdeck.Fleet.Control.Zones;

namespace Swarmdeck.Fleet.Control;

/// <summary>One turn of a fleet's control loop, as a list of named phases.</summary>
internal sealed class Dispatch
{
    /// <summary>Robot time between turns.</summary>
    public const double PeriodS = 0.25;

    private readonly IPhase[] phases;
    private readonly FleetView view;
    private readonly FixtureBook fixtures;
    private IReadOnlyList<OpenTask>? lastSeenTasks;
    private double turnedS;

    public Dispatch(FleetState fleet)
    {
        var splicing = new Splicing(fleet);
        var site = new SiteChanges(fleet, splicing);
        var deliveries = new DeliveryBook(fleet);
        var handling = new Handling(fleet, deliveries);
        var charging = new Charging(fleet);
        var parking = new Parking(fleet);
        var orders = new RobotOrders(fleet, deliveries, charging);
        fixtures = new FixtureBook(fleet);
        fleet.AdvanceRules.Add(new FixtureGate(fleet, fixtures));
        Fleet = fleet;
        Patrols = new PatrolBook(fleet, deliveries);
        Supervising = new Supervising(fleet);
        SiteEditing = new SiteEditing(fleet, site, new TaskNeeds(fleet, deliveries, orders, Patrols.State), TakeNewSite);
        var detours = new Detours(fleet, Supervising);
        view = new FleetView(fleet, deliveries, Patrols, fixtures, detours);
        phases =
        [
            site,
            splicing,
            fixtures,
            new Measuring(fleet),
            orders,
            handling,
            Patrols,
            charging,
            new Scheduling(fleet, deliveries),
            parking,
            new Errands(fleet, [orders, handling, Patrols, charging, parking]),
            Patrols.Pilot,
            new Routing(fleet, detours),
            Supervising,
            detours,
            new FixtureCalls(fleet, fixtures),
            new Releasing(fleet),
            deliveries,
            new DeliveryProgress(fleet, deliveries),
            new JamWatch(fleet),
            new RobotAlarms(fleet),
            new Settling(fleet),
            new StatusReport(fleet, fixtures),
            view,
        ];

        new DeliveryHandlers(fleet, deliveries).AddTo(Tasks);
        new PatrolHandlers(fleet, Patrols).AddTo(Tasks);
        new OrderHandlers(fleet, orders).AddTo(Tasks);
        new SiteHandlers(fleet, site).AddTo(Tasks);
    }

    public FleetState Fleet { get; }

    public TaskHandlers Tasks { get; } = [];

    public PatrolBook Patrols { get; }

    public Supervising Supervising { get; }

    public SiteEditing SiteEditing { get; }

    public OperatorCalls OperatorCalls => new(Fleet, Supervising);

    /// <summary>With no task and no robot on its way, turns may be far apart.</summary>
    public bool IsAtRest =>
        Fleet.HasSettled
        && Fleet.Room.Tasks.Open.Count == 0
        && Fleet.Robots.TrueForAll(IsIdle)
        && !fixtures.All.Any(watch => watch.User is { Mobile: true, Ahead.Count: > 0 });

    /// <summary>Shows the site and its robots, unmeasured, before anything is touched.</summary>
    public void ShowFirst() => view.Show([.. Fleet.Setup.Robots.Select(spec => new FleetRobot(spec))]);

    /// <summary>Makes a scene, whether or not one is due.</summary>
    public void ShowNow() => view.Show(Fleet.Robots);

    public async Task StartAsync(CancellationToken ending)
    {
        turnedS = Fleet.Room.Clock.NowS;
        Fleet.Start(ending);
        AdmitNewTasks();
        foreach (var phase in phases)
            await phase.RecallAsync(ending);
    }

    public void Turn()
    {
        var nowS = Fleet.Room.Clock.NowS;
        Fleet.Driver.Advance(nowS - turnedS);
        turnedS = nowS;

        AdmitNewTasks();
        foreach (var phase in phases)
            phase.Run();
        Fleet.AnswerQuestions();
    }

    private static bool IsIdle(FleetRobot robot) =>
        robot is not { Mobile: true, Errand: { } errand } || (robot.IsAt(errand.Node) && errand.Urgency < Urgency.Work);

    /// <summary>A loop at rest takes another turn at once, since robots may have to be found again, or to park elsewhere.</summary>
    private void TakeNewSite()
    {
        foreach (var phase in phases)
            phase.TakeNewSite();
        ShowNow();
        Fleet.Room.Changed.Raise();
    }

    private void AdmitNewTasks()
    {
        // The board makes a new list at every change.
        var open = Fleet.Room.Tasks.Open;
        if (ReferenceEquals(open, lastSeenTasks))
            return;

        foreach (var task in open.Except(lastSeenTasks ?? []))
        {
            if (task.Info.State != TaskState.Cancelled)
                Tasks.Admit(task);
        }
        lastSeenTasks = open;
    }
}
