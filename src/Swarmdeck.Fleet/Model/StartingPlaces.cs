using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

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
        return parking.Where(HasRoom).Where(GetsToWork).Select(PointOf).FirstOrDefault() ?? Roomiest(GetsToWork) ?? Roomiest(Suits);

        Vec2? PointOf(int node) => map.Points[node];

        Vec2? Roomiest(Func<int, bool> mayBe)
        {
            int? roomiest = null;
            for (var node = 0; node < roomM.Length; node++)
            {
                if ((roomiest is not { } best || roomM[node] > roomM[best]) && HasRoom(node) && mayBe(node))
                    roomiest = node;
            }
            return roomiest is { } found ? map.Points[found] : null;
        }

        bool HasRoom(int node) => roomM[node] >= 2 * map.SeparationM;

        bool Suits(int node) =>
            (robot.StartLevel is null || map.Site.Levels.At(map.Points[node])?.Id == robot.StartLevel)
            && !network.Graph.NoStanding.Contains(node)
            && network.Has(node);

        bool GetsToWork(int node) =>
            Suits(node) && leadsToWork(node) && (network == map.Whole || network.Graph.Shape.LeadsToMainPart(node));
    }
}
