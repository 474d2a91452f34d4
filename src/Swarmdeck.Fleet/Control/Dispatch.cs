using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Fleet.Control.Deliveries;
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
    private HashSet<OpenTask> admitted = [];
    private IReadOnlyList<OpenTask>? board;
    private double turnedS;

    public Dispatch(FleetState fleet)
    {
        var book = new DeliveryBook(fleet);
        var patrols = new PatrolBook(fleet, book);
        var site = new SiteChanges(fleet);
        var handling = new Handling(fleet, book);
        var charging = new Charging(fleet);
        var parking = new Parking(fleet);
        Fleet = fleet;
        view = new FleetView(fleet, book, patrols);
        Patrols = patrols;
        new DeliveryHandlers(fleet, book).AddTo(Tasks);
        new PatrolHandlers(fleet, patrols).AddTo(Tasks);
        new SiteHandlers(fleet, site).AddTo(Tasks);
        Supervising = new Supervising(fleet);
        phases =
        [
            site,
            new Measuring(fleet),
            handling,
            patrols,
            charging,
            new Scheduling(fleet, book),
            parking,
            new Errands(fleet, [handling, patrols, charging, parking]),
            patrols.Pilot,
            new Routing(fleet),
            Supervising,
            new Releasing(fleet),
            book,
            view,
        ];
    }

    public TaskHandlers Tasks { get; } = [];

    public PatrolBook Patrols { get; }

    public FleetState Fleet { get; }

    public Supervising Supervising { get; }

    public OperatorCalls Supervision => new(Fleet, Supervising);

    /// <summary>With no task and no robot on its way, turns may be far apart.</summary>
    public bool AtRest => Fleet.Room.Tasks.Open.Count == 0
        && Fleet.Robots.TrueForAll(robot => robot.Errand is not { } errand || !robot.Mobile
        || (robot.IsAt(errand.Node) && errand.Urgency < Urgency.Work));

    /// <summary>Shows the site and its robots, unmeasured, before anything is touched.</summary>
    public void ShowFirst() => view.Show([.. Fleet.Setup.Robots.Select(spec => new FleetRobot(spec))]);

    public async Task StartAsync(CancellationToken shutdown)
    {
        (Fleet.Shutdown, turnedS) = (shutdown, Fleet.Room.Clock.NowS);
        Fleet.Driver.Start();
        Admit();
        foreach (var phase in phases)
            await phase.RecallAsync(shutdown);
    }

    public void Turn()
    {
        var nowS = Fleet.Room.Clock.NowS;
        Fleet.Driver.Advance(nowS - turnedS);
        turnedS = nowS;
        Admit();
        foreach (var phase in phases)
            phase.Run();
        Fleet.Answer();
    }

    private void Admit()
    {
        if (board == Fleet.Room.Tasks.Open)
            return;
        board = Fleet.Room.Tasks.Open;
        foreach (var task in board.Where(task => !admitted.Contains(task) && task.Info.State != TaskState.Cancelled))
            Tasks.Admit(task);
        admitted = [.. board];
    }
}
