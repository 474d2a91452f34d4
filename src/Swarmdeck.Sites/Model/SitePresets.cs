using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Model;

/// <summary>Generated sites. Their sizes are our own, and suit robots of the default size.</summary>
public static class SitePresets
{
    public const string Default = "warehouse-8";
    public const string Supervised = "supervised-5";
    public const string TwoFloors = "two-floors-4";

    /// <summary>The yard has a place for a building in each of three rows of four.</summary>
    public const int YardPlots = 12;

    // One block of a warehouse, from its south-west crossing.
    private static readonly Vec2 BlockM = new(6, 5);
    private static readonly Vec2 RackFromM = new(0.9, 1.9);
    private static readonly Vec2 RackToM = new(5.1, 4.1);
    private static readonly Vec2 StationM = new(3, 1.2);

    private static readonly (string Name, int Robots, Func<FleetSite> Make)[] All =
    [
        (Default, 8, () => Warehouse(columns: 4, rows: 3)),
        ("warehouse-30", 30, () => Warehouse(columns: 10, rows: 5)),
        ("yard-4", 4, () => Yard(seed: 1, known: 8, hidden: 3)),
        (Supervised, 5, SupervisedWarehouse),
        (TwoFloors, 4, TwoFloorPreset.Make),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(preset => preset.Name)];

    public static (FleetSite Site, int Robots) Named(string name)
    {
        var preset = Spelling.Pick("preset", name, All, known => known.Name);
        return (preset.Make(), preset.Robots);
    }

    /// <summary>
    /// Single-lane aisles between racks, with a station in a bay at each rack, chargers to the south and parking to the north.
    /// </summary>
    public static FleetSite Warehouse(int columns, int rows)
    {
        var lanes = new List<Lane>();
        var stations = new List<SitePlace>();
        var racks = new List<Obstacle>();
        for (var row = 0; row <= rows; row++)
        {
            for (var column = 0; column <= columns; column++)
            {
                var corner = new Vec2(column * BlockM.X, row * BlockM.Y);
                var name = $"{(char)('A' + row)}{column + 1}";
                if (column < columns)
                    lanes.Add(new Lane($"{name}-east", corner, corner + new Vec2(BlockM.X, 0)));
                if (row < rows)
                    lanes.Add(new Lane($"{name}-north", corner, corner + new Vec2(0, BlockM.Y)));
                if (column == columns || row == rows)
                    continue;
                racks.Add(Obstacle.Box(corner + RackFromM, corner + RackToM));
                stations.Add(new SitePlace(name, corner + StationM));
            }
        }

        var northM = rows * BlockM.Y;
        var hall = Obstacle.Box(new Vec2(-1, -2.2), new Vec2(columns * BlockM.X + 1, northM + 2.2));
        var chargers = Row("charger", SitePlaceRole.Charger, columns, new Vec2(2, -1.2), pitchM: 6);
        var parking = Row("park", SitePlaceRole.Parking, 3 * columns, new Vec2(1, northM + 1.2), pitchM: 2);
        return new FleetSite("preset")
        {
            Floor = Floor.Within(hall, racks),
            Lanes = lanes,
            Places = [.. stations, .. chargers, .. parking],
        };
    }

    /// <summary>A 48 by 36 m yard with buildings at random and no lanes, after the set-up of Zanlongo 2018, section 3.5.</summary>
    /// <param name="known">With <paramref name="hidden"/>, at most <see cref="YardPlots"/>.</param>
    public static FleetSite Yard(int seed, int known, int hidden)
    {
        var random = new Random(seed);
        var plots = Enumerable.Range(0, YardPlots).ToArray();
        random.Shuffle(plots);
        var buildings = plots.Select(plot => BuildingOn(plot, random)).ToList();

        var chargers = Row("charger", SitePlaceRole.Charger, 4, new Vec2(7.5, 0.8), pitchM: 11);
        var parking = Row("park", SitePlaceRole.Parking, 8, new Vec2(6.5, 35.2), pitchM: 5);
        return new FleetSite("preset")
        {
            Floor = Floor.Within(Obstacle.Box(default, new Vec2(48, 36)), buildings[..known]),
            HiddenObstacles = buildings[known..(known + hidden)],
            Places = [.. chargers, .. parking],
        };
    }

    private static Obstacle BuildingOn(int plot, Random random)
    {
        var (row, column) = Math.DivRem(plot, 4);
        var offset = new Vec2(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        var centre = new Vec2(column * 11 + 7.5, row * 10 + 8) + offset;
        var half = new Vec2(1.5 + 2 * random.NextDouble(), 1.2 + 1.5 * random.NextDouble());
        return Obstacle.Box(centre - half, centre + half);
    }

    /// <summary>Numbered places, from west to east.</summary>
    private static IEnumerable<SitePlace> Row(string name, SitePlaceRole role, int count, Vec2 firstM, double pitchM) =>
        Enumerable.Range(0, count).Select(k => new SitePlace($"{name}-{k + 1}", firstM + new Vec2(k * pitchM, 0), role));

    /// <summary>One zone lies over a crossing of aisles, and one holds the station A4.</summary>
    private static FleetSite SupervisedWarehouse() => Warehouse(columns: 4, rows: 3) with
    {
        Zones =
        [
            new("Crossing", Obstacle.Box(new Vec2(10.2, 8.2), new Vec2(13.8, 11.8)).CornersM),
            new("Hot cell", Obstacle.Box(new Vec2(19.2, -0.6), new Vec2(22.8, 3)).CornersM),
        ],
    };
}
