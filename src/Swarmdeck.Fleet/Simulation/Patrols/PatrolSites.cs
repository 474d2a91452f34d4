using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>The lanes and robots that the patrol scenarios are made of.</summary>
internal static class PatrolSites
{
    /// <summary>A robot whose battery is up to a tenth better or worse than its specification, and drains unevenly.</summary>
    public static FleetRobotSpec Worn(FleetRobotSpec robot, Random random) =>
        robot with { TurnDegPerS = 120, DrainFactor = 0.9 + 0.2 * random.NextDouble(), DrainNoise = 0.3 };

    /// <summary>A lane along each side of each cell.</summary>
    public static List<Lane> Grid(Vec2 originM, Vec2 cellM, int columns, int rows)
    {
        var lanes = new List<Lane>();
        for (var row = 0; row <= rows; row++)
        {
            for (var column = 0; column <= columns; column++)
            {
                var corner = originM + new Vec2(column * cellM.X, row * cellM.Y);
                if (row < rows)
                    lanes.Add(new Lane($"{column}-{row}-north", corner, corner + new Vec2(0, cellM.Y)));
                if (column < columns)
                    lanes.Add(new Lane($"{column}-{row}-east", corner, corner + new Vec2(cellM.X, 0)));
            }
        }
        return lanes;
    }

    /// <summary>A floor with a grid of lanes a metre in from its walls, and two chargers in a strip along its west side.</summary>
    public static FleetSite Room(Vec2 sizeM, int pitchM, List<Obstacle> machines, double firstChargerYM = 1) => new("scenario")
    {
        Floor = Floor.Within(Obstacle.Box(new Vec2(-2, 0), sizeM), machines),
        Lanes = Grid(new Vec2(1, 1), new Vec2(pitchM, pitchM), (int)(sizeM.X - 2) / pitchM, (int)(sizeM.Y - 2) / pitchM),
        Places =
        [
            new SitePlace("charger-1", new Vec2(-0.5, firstChargerYM), SitePlaceRole.Charger),
            new SitePlace("charger-2", new Vec2(-0.5, firstChargerYM + 4), SitePlaceRole.Charger),
        ],
    };
}
