using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Control.Deliveries;
using Swarmdeck.Fleet.Control.Orders;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Editing;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>Somewhere that a task must go: a place, wherever that is then, or else a point of the plane.</summary>
internal readonly record struct Destination(string? Place, Vec2 PointM);

/// <param name="RobotId">The one robot that must do it; null if any may.</param>
/// <param name="Ahead">Where it has yet to go, in order.</param>
internal sealed record TaskNeed(string Title, string? RobotId, Destination[] Ahead)
{
    /// <summary>The place that a load aboard came from, and goes back to if it is cancelled.</summary>
    public string? Origin { get; init; }
}

/// <summary>What open tasks need of the site, and what an edit would take from them.</summary>
internal sealed class TaskNeeds(FleetState fleet, DeliveryBook deliveries, RobotOrders orders, PatrolState patrols)
{
    private const int MostNamed = 5;

    public static void RequirePlaces(List<TaskNeed> needs, FleetSetup edited)
    {
        var lacks = needs.SelectMany(need => need.Ahead.Select(stop => stop.Place).Append(need.Origin).Distinct()
            .Where(place => place is not null && !edited.HasPlace(place))
            .Select(place => (Place: place!, Need: need)));
        if (lacks.GroupBy(lack => lack.Place, lack => lack.Need).FirstOrDefault() is { } lacking)
        {
            throw new ConflictException(
                $"The place {Notes.Quote(lacking.Key)} is needed by {Listed([.. lacking])}. "
                + "It can be removed or renamed once that work is done or cancelled.");
        }
    }

    /// <summary>Of the work for which one site has a way, and the other has none.</summary>
    public static List<string> WarningsOf(
        List<TaskNeed> needs, List<RobotOnItsWay> robots, (FleetSetup Setup, Roadmap Map) before, (FleetSetup Setup, Roadmap Map) after)
    {
        var waysAfter = new Ways(after.Setup, after.Map, robots);
        var waysBefore = new Ways(before.Setup, before.Map, robots);
        var cutOff = needs.FindAll(need => !waysAfter.Serve(need) && waysBefore.Serve(need));
        return cutOff.Count == 0 ? [] : [$"No way is left for {Listed(cutOff)}. That work stays open until there is one."];
    }

    /// <summary>On the control loop's thread.</summary>
    public List<TaskNeed> Gather() =>
    [
        .. deliveries.Open.Select(NeedOf),
        .. orders.Trips.Select(one => new TaskNeed(one.Title, one.Trip.RobotId, [DestinationOf(one.Trip)])),
        .. patrols.Patrols.Select(NeedOf),
    ];

    private static TaskNeed NeedOf(Deliveries.Delivery delivery)
    {
        var pickup = new Destination(delivery.Request.Pickup, delivery.PickupM);
        var dropOff = new Destination(delivery.Request.Delivery, delivery.DeliveryM);
        return delivery.InCustody
            ? new TaskNeed(delivery.Title, delivery.Result.RobotId, [dropOff]) { Origin = pickup.Place }
            : new TaskNeed(delivery.Title, delivery.Request.RobotId, [pickup, dropOff]);
    }

    private static string Listed(List<TaskNeed> needs)
    {
        var titles = string.Join(", ", needs.Take(MostNamed).Select(need => Notes.Quote(need.Title)));
        return needs.Count > MostNamed ? $"{titles} and {needs.Count - MostNamed} more" : titles;
    }

    private TaskNeed NeedOf(Patrol patrol) => new(
        patrol.Task.Info.Title, RobotId: null, [.. patrol.Course.Lap.Select(goal => new Destination(null, fleet.Map.Points[goal.Node]))]);

    private Destination DestinationOf(GoToRequest trip) =>
        new(trip.Place, trip.AtM is { } atM ? fleet.Map.Site.Levels.ToPlane(atM, trip.Level) : default);

    /// <summary>Who can get where on one roadmap. A point off the lanes counts as its nearest node, if a spur can reach it.</summary>
    private sealed class Ways(FleetSetup setup, Roadmap map, List<RobotOnItsWay> robots)
    {
        private readonly Dictionary<Destination, int?> nodes = [];

        public bool Serve(TaskNeed need) => robots.Exists(robot => (need.RobotId ?? robot.Spec.Id) == robot.Spec.Id && Serve(need, robot));

        private bool Serve(TaskNeed need, RobotOnItsWay robot)
        {
            var stops = need.Ahead.Prepend(new Destination(null, robot.PositionM)).Select(NodeOf).ToList();
            return stops.Zip(stops.Skip(1)).All(leg => map.NetworkOf(robot.Spec).Leads(leg.First, leg.Second));
        }

        private int? NodeOf(Destination stop)
        {
            if (nodes.TryGetValue(stop, out var node))
                return node;

            Checkpoint.Pass();
            var pointM = stop.Place is null ? stop.PointM : setup.PlaceNamed(stop.Place);
            return nodes[stop] = Spurs.ForTask(map, pointM) is null ? null : map.Nearest(pointM);
        }
    }
}
