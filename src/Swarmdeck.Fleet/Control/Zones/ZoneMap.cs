using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Says which of a robot's steps touch a supervised zone, and how long they take.</summary>
internal sealed class ZoneMap(FleetState fleet)
{
    /// <summary>A node keeps its number and its place whatever happens to the roadmap, so only new zones outdate these.</summary>
    private readonly Dictionary<(int From, int To), string?> zoneByStep = [];

    private (string Id, Obstacle Area)[] zones = AreasOf(fleet.Setup);

    public bool IsEmpty => zones.Length == 0;

    public void TakeNewSite()
    {
        zones = AreasOf(fleet.Setup);
        zoneByStep.Clear();
    }

    /// <summary>The zone that a robot's body could touch on a step, with its share of the margin to spare.</summary>
    public string? ZoneOf(int from, int to)
    {
        if (!zoneByStep.TryGetValue((from, to), out var zone))
        {
            zone = FindZone(from, to);
            zoneByStep.Add((from, to), zone);
        }
        return zone;
    }

    public bool IsInside(FleetRobot robot) => robot.Held is [var node, ..] && ZoneOf(node, node) is not null;

    /// <summary>Whether it has been told to drive or to handle a load in a zone, and will unless it is halted.</summary>
    public bool IsCommitted(FleetRobot robot)
    {
        if (robot.Errand?.Urgency == Urgency.Handling && IsInside(robot))
            return true;

        var isOnItsWay = robot is { Located: true, BetweenNodes: false };
        return isOnItsWay && robot.Held.Zip(robot.Held.Skip(1), ZoneOf).Any(zone => zone is not null);
    }

    /// <summary>How long it needs for the way that it holds.</summary>
    public double HeldS(FleetRobot robot)
    {
        var seconds = 0.0;
        for (var index = 1; index < robot.Held.Count; index++)
            seconds += HeldStepS(robot, index);
        return seconds;
    }

    /// <summary>How long it needs for the step to one of its held nodes. It has driven some of the first already.</summary>
    public double HeldStepS(FleetRobot robot, int index)
    {
        var from = robot.Held[index - 1];
        var to = robot.Held[index];
        var leftShare = index == 1 && robot.Report is { } report && !fleet.IsRiding(robot)
            ? report.PositionM.DistanceTo(fleet.Map.Points[to]) / Math.Max(1e-9, fleet.Map.DistanceM(from, to))
            : 1;
        return leftShare * StepS(robot, from, to);
    }

    public double StepS(FleetRobot robot, int from, int to) => fleet.NetworkOf(robot).CostM(from, to) * robot.SecondsPerM;

    private static (string Id, Obstacle Area)[] AreasOf(FleetSetup setup) =>
        [.. setup.Supervision.Zones.Select(zone => (zone.Id, new Obstacle(zone.PolygonM)))];

    private string? FindZone(int from, int to)
    {
        var way = fleet.Map.Between(from, to);
        return Array.Find(zones, zone => zone.Area.IsWithin(fleet.Map.SeparationM / 2, way)).Id;
    }
}
