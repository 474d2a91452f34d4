using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>The robots and the deliveries that one schedule is for. All others keep what they have.</summary>
/// <param name="IsWhole">Whether nothing is left out.</param>
internal sealed record SchedulePart(List<FleetRobot> Robots, List<Delivery> Deliveries, bool IsWhole);

/// <summary>
/// Chooses what a schedule is for. A small fleet is scheduled whole. A large one would take too long, and would have changed by then, so
/// it is scheduled in parts: the most urgent loads that have no robot, the free robots nearest to them, and a few whose turn it is.
/// </summary>
internal sealed class ScheduleScope(FleetState fleet, Roadmap map, DeliveryBook book)
{
    /// <summary>Up to here a whole schedule takes some tens of milliseconds.</summary>
    private const int LargestWholeFleet = 64;

    // The size of a part, which takes a few milliseconds.
    private const int NewLoads = 24;
    private const int RobotsPerLoad = 2;
    private const int RobotsInTurn = 8;

    /// <summary>A robot of a large fleet is free for more with no more visits than this left: one load to fetch, or two to drop.</summary>
    private const int MostVisitsOfFreeRobot = 2;

    /// <summary>A load that got no robot lets those behind it be tried for this long.</summary>
    private const double RestS = 30;

    public bool IsInParts => fleet.Robots.Count > LargestWholeFleet;

    /// <summary>Whether loads were left for the next part only because this one was full.</summary>
    public bool HasMore { get; private set; }

    /// <param name="settled">Robots that are to keep their visit orders, if they can.</param>
    /// <param name="byTurn">All robots, those that were scheduled longest ago first.</param>
    public SchedulePart Next(Func<FleetRobot, bool> settled, IEnumerable<FleetRobot> byTurn)
    {
        var open = fleet.Robots.FindAll(robot => !settled(robot) || MustGiveUpWork(robot));
        if (!IsInParts)
            return new SchedulePart(open, [.. book.Open.Except(LoadsOf(fleet.Robots.Except(open)))], open.Count == fleet.Robots.Count);

        var unassigned = book.Open.Except(LoadsOf(fleet.Robots))
            .Where(load => fleet.NowS >= load.ScheduledS + RestS)
            .OrderBy(load => load.ReleaseS > fleet.NowS)
            .ThenByDescending(load => load.Request.Priority)
            .ThenBy(load => load.Result.DeadlineS ?? double.MaxValue);
        var free = open.FindAll(robot => IsInService(robot) && Visits(robot) <= MostVisitsOfFreeRobot);
        var loads = unassigned.Take(Math.Min(NewLoads, free.Count)).ToList();
        HasMore = loads.Count == NewLoads;

        var inTurn = byTurn.Intersect(open).Where(robot => Visits(robot) > 0).Take(RobotsInTurn);
        return PartWith(loads, free, [.. open.Where(MustGiveUpWork), .. inTurn]);
    }

    /// <summary>For a preview of deliveries that are not in the book.</summary>
    public SchedulePart ForTrials(List<Delivery> trials) => IsInParts
        ? PartWith(trials, fleet.Robots.FindAll(IsInService), [])
        : new SchedulePart(fleet.Robots, [.. book.Open, .. trials], IsWhole: true);

    private SchedulePart PartWith(List<Delivery> loads, List<FleetRobot> free, HashSet<FleetRobot> robots)
    {
        foreach (var load in loads.Take(NewLoads))
        {
            if (load.PickupNode is not { } pickup)
                continue;

            var wanted = new LoadSnapshot(load);
            var able = free.FindAll(robot => CouldCarry(robot, wanted));

            // A load that only a few robots can take would otherwise never find one of them free.
            if (able.Count == 0)
                able = fleet.Robots.FindAll(robot => IsInService(robot) && CouldCarry(robot, wanted));
            robots.UnionWith([.. able.Except(robots).OrderBy(robot => MetresUntilFree(robot, pickup)).Take(RobotsPerLoad)]);
        }
        return new SchedulePart(fleet.Robots.FindAll(robots.Contains), [.. LoadsOf(robots).Union(loads)], IsWhole: false);
    }

    private bool CouldCarry(FleetRobot robot, LoadSnapshot load) =>
        load.Suits(robot.Spec, robot.Abilities) && load.CanBeCarriedOn(map.NetworkOf(robot.Spec));

    /// <summary>Through all its visits, and on to a pickup.</summary>
    private double MetresUntilFree(FleetRobot robot, int pickup)
    {
        var network = map.NetworkOf(robot.Spec);
        var node = robot.Node;
        var metres = 0.0;
        foreach (var visit in book.AgendaOf(robot.Id))
        {
            var next = visit.Node ?? node;
            metres += network.MetresTo(next)[node];
            node = next;
        }
        return metres + network.MetresTo(pickup)[node];
    }

    private static bool IsInService(FleetRobot robot) => robot is { Mobile: true, TakesWork: true };

    private int Visits(FleetRobot robot) => book.AgendaOf(robot.Id).Count;

    private bool MustGiveUpWork(FleetRobot robot) =>
        (!IsInService(robot) || robot.IsJammed) && book.AgendaOf(robot.Id).Exists(visit =>
            visit.Delivery.Stage == DeliveryStage.Waiting || (robot is { IsJammed: true } or { Mobile: false } && IsPromised(visit)));

    private static bool IsPromised(Visit visit) => visit.Delivery.Result.DeliveryS is not null;

    private IEnumerable<Delivery> LoadsOf(IEnumerable<FleetRobot> robots) =>
        robots.SelectMany(robot => book.AgendaOf(robot.Id)).Select(visit => visit.Delivery);
}
