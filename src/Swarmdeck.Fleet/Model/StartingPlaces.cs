using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model;

/// <summary>Finds free places for simulated robots, one after another.</summary>
/// <param name="leadsToWork">Whether a robot at a node can get to the main part of the site. Such nodes are taken first.</param>
internal sealed class StartingPlaces(Roadmap map, IReadOnlyList<int> parking, Func<int, bool> leadsToWork)
{
    private readonly List<Vec2> taken = [];

    /// <summary>By node: the distance to the nearest robot.</summary>
    private readonly double[] roomM = [.. map.Points.Select(_ => double.MaxValue)];

    public void Take(Vec2 point)
    {
        taken.Add(point);
        for (var node = 0; node < roomM.Length; node++)
            roomM[node] = Math.Min(roomM[node], map.Points[node].DistanceTo(point));
    }

    /// <param name="ownPlaces">How many of the robots at that very point are the one that asks.</param>
    public bool HasRoomAt(Vec2 point, int ownPlaces) => taken.Count(other => other.DistanceTo(point) < map.SeparationM) <= ownPlaces;

    /// <summary>A parking place, or else the node furthest from the others; null if none has room for a robot to move.</summary>
    public Vec2? FindFree(FleetRobotSpec robot)
    {
        var network = map.NetworkOf(robot);
        var suitable = Enumerable.Range(0, roomM.Length).Where(Suits).OrderByDescending(node => roomM[node]);
        var roomiest = suitable.Where(GetsToWork).Take(1).Concat(suitable.Take(1));
        foreach (var node in parking.Where(Suits).Where(GetsToWork).Concat(roomiest))
        {
            if (roomM[node] >= 2 * map.SeparationM)
                return map.Points[node];
        }
        return null;

        bool Suits(int node) =>
            (robot.StartLevel is null || map.Site.Levels.At(map.Points[node])?.Id == robot.StartLevel)
            && !network.Graph.NoStanding.Contains(node)
            && network.Has(node);

        bool GetsToWork(int node) => leadsToWork(node) && (network == map.Whole || network.Graph.Shape.LeadsToMainPart(node));
    }
}
