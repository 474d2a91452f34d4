using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Phases;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Orders;

/// <summary>
/// Carries out the orders that people give to robots by name, and the order for all to park. Each robot takes its orders in turn. All
/// that an order needs is in its task, so after a restart it simply begins again.
/// </summary>
internal sealed class RobotOrders(FleetState fleet, DeliveryBook deliveries, Charging charging) : IPhase, IDuty
{
    private const string Engagement = "under orders";
    private const int MostNamed = 6;

    private readonly List<Order> orders = [];
    private readonly List<OpenTask> evacuations = [];

    /// <summary>The robots that have an order in hand, each with its errand if the order gives it one.</summary>
    private readonly Dictionary<FleetRobot, Errand?> errands = [];

    public IEnumerable<(string Title, GoToRequest Trip)> Trips =>
        orders.Where(order => order.Trip is not null && !order.Task.Info.Finished).Select(order => (order.Task.Info.Title, order.Trip!));

    public void Add(OpenTask task, GoToRequest request) => orders.Add(new Order(task, request.RobotId) { Trip = request });

    public void Add(OpenTask task, ChargeRobotRequest request) =>
        orders.Add(new Order(task, request.RobotId) { ToPercent = request.ToPercent });

    public void AddEvacuation(OpenTask task) => evacuations.Add(task);

    public void TakeNewSite() => orders.ForEach(order => order.Node = null);

    public void Run()
    {
        foreach (var robot in errands.Keys)
            robot.Engagements.Remove(Engagement);
        errands.Clear();
        charging.Ordered.Clear();

        orders.RemoveAll(order => order.Task.Info.Finished);
        orders.ForEach(CarryOut);
        foreach (var robot in errands.Keys)
            robot.Engagements.Add(Engagement);

        evacuations.RemoveAll(task => task.Info.Finished);
        if (fleet.IsEvacuated)
            ReportEvacuation();
        fleet.Evacuation = evacuations.FirstOrDefault();
    }

    public Errand? ErrandFor(FleetRobot robot) => errands.GetValueOrDefault(robot);

    private static void Wait(Order order, string why)
    {
        order.Task.Report(TaskState.Queued, why);
        order.Task.NoteProgress();
    }

    /// <summary>A robot for which no place was left has not parked.</summary>
    private static bool HasParked(FleetRobot robot) =>
        robot.Errand is { Urgency: Urgency.Evacuation, Yields: false } errand && robot.IsAt(errand.Node);

    private void CarryOut(Order order)
    {
        if (fleet.Find(order.RobotId) is not { } robot)
            order.Task.Fail($"Robot {order.RobotId} is no longer in the fleet.");
        else if (!errands.TryAdd(robot, null))
            Wait(order, $"Waiting for the earlier orders of {robot.Id}");
        else if (!robot.Mobile)
            order.Task.Report(TaskState.Running, $"Waiting until {robot.Id} can move");
        else if (order.Trip is { } trip)
            Travel(order, robot, trip);
        else
            Charge(order, robot);
    }

    private void Travel(Order order, FleetRobot robot, GoToRequest trip)
    {
        if (deliveries.AgendaOf(robot.Id).Exists(visit => visit.Delivery.InCustody))
        {
            Wait(order, $"Waiting until {robot.Id} has delivered what it carries");
            return;
        }
        if ((order.Node ??= Join(trip)) is not { } node)
        {
            order.Task.Fail("No robot can reach that point any more.");
            return;
        }

        var place = trip.Place ?? LevelKeys.InWords(trip.AtM, trip.Level);
        if (robot.IsAt(node))
            order.ArrivedS ??= fleet.NowS;
        if (order.ArrivedS is not { } arrivedS)
        {
            errands[robot] = new Errand(node, Urgency.Ordered, $"Going to {place}") { IsBrief = true };
            var leftM = fleet.NetworkOf(robot).MetresTo(node)[robot.Held[0]];
            var news = double.IsFinite(leftM) ? "is on its way" : "has no open way there that it fits and may use";
            order.Task.Report(TaskState.Running, $"{robot.Id} {news}");
            NoteIfLess(order, leftM);
        }
        else if (fleet.NowS < arrivedS + trip.StayS)
        {
            errands[robot] = new Errand(node, Urgency.Ordered, $"Waiting at {place}");
            order.Task.Report(TaskState.Running, $"{robot.Id} waits there");
            order.Task.NoteProgress();
        }
        else
        {
            order.Task.Report(TaskState.Succeeded, $"{robot.Id} has reached {place}", progress: 1);
        }
    }

    private int? Join(GoToRequest trip)
    {
        if (trip.Place is { } place && !fleet.Setup.HasPlace(place))
            return null;
        try
        {
            var joined = Spurs.ForTask(fleet.Map, fleet.Setup.PointOf(trip.Place, trip.AtM, trip.Level));
            fleet.Redraw(joined?.Map ?? fleet.Map);
            return joined?.Node;
        }
        catch (InputException)
        {
            // Its place or its level was in a layout that has been replaced since.
            return null;
        }
    }

    private void Charge(Order order, FleetRobot robot)
    {
        if (robot.BatteryPercent >= order.ToPercent)
        {
            order.Task.Report(TaskState.Succeeded, $"{robot.Id} has {robot.BatteryPercent:0}% of its charge", progress: 1);
            return;
        }

        charging.Ordered.Add(robot);
        var charges = robot.Report is { Charging: true };
        var detail = charges ? $"{robot.Id} is charging" : $"{robot.Id} is going to charge";
        order.Task.Report(TaskState.Running, detail, charges ? robot.BatteryPercent / order.ToPercent : null);
        if (robot.Errand is { Charges: true } errand)
            NoteIfLess(order, fleet.NetworkOf(robot).MetresTo(errand.Node)[robot.Held[0]]);
    }

    private static void NoteIfLess(Order order, double leftM)
    {
        if (leftM < order.LeastLeftM)
            order.Task.NoteProgress();
        order.LeastLeftM = Math.Min(leftM, order.LeastLeftM);
    }

    /// <summary>All other work waits as it was asked to, so none of it is called stuck.</summary>
    private void ReportEvacuation()
    {
        var left = fleet.Robots.FindAll(robot => !HasParked(robot));
        var stranded = left.FindAll(robot => !robot.Mobile || robot.IsJammed || robot.Errand is { Yields: true });
        var detail = "Robots are going to park";
        if (left.Count == 0)
            detail = "Every robot is parked";
        else if (left.Count == stranded.Count)
            detail = $"{Words.Count(left.Count, "robot")} cannot park: {string.Join(", ", left.Take(MostNamed).Select(robot => robot.Id))}";

        foreach (var task in evacuations)
            task.Report(TaskState.Running, detail, 1 - (double)left.Count / Math.Max(1, fleet.Robots.Count));
        foreach (var task in fleet.Room.Tasks.Open)
            task.NoteProgress();
    }

    private sealed class Order(OpenTask task, string robotId)
    {
        public OpenTask Task => task;

        public string RobotId => robotId;

        /// <summary>Null for an order to charge.</summary>
        public GoToRequest? Trip { get; init; }

        public double ToPercent { get; init; }

        public int? Node { get; set; }

        public double? ArrivedS { get; set; }

        public double LeastLeftM { get; set; } = double.PositiveInfinity;
    }
}
