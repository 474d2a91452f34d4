using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>Generated sites.</summary>
internal static class SitePresets
{
    public const string Default = "warehouse-8";
    public const string Supervised = "supervised-5";

    private static readonly (string Name, int Robots, Func<FleetSite> Make)[] All =
    [
        (Default, 8, () => Warehouse(columns: 4, rows: 3)),
        ("warehouse-30", 30, () => Warehouse(columns: 10, rows: 5)),
        ("yard-4", 4, () => Yard(seed: 1, known: 8, hidden: 3)),
        (Supervised, 5, SupervisedWarehouse),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(preset => preset.Name)];

    public static (FleetSite Site, int Robots) Named(string name) =>
        Spelling.Pick("preset", name, All, preset => preset.Name) is var preset ? (preset.Make(), preset.Robots) : default;

    /// <summary>
    /// Single-lane aisles between racks, with a station in a bay at each rack, chargers to the south and parking to the north.
    /// </summary>
    public static FleetSite Warehouse(int columns, int rows)
    {
        var cell = new Vec2(6, 5);
        var lanes = new List<Lane>();
        var places = new List<SitePlace>();
        var racks = new List<Obstacle>();
        for (var row = 0; row <= rows; row++)
        {
            for (var column = 0; column <= columns; column++)
            {
                var corner = new Vec2(column * cell.X, row * cell.Y);
                var name = $"{(char)('A' + row)}{column + 1}";
                if (column < columns)
                    lanes.Add(new Lane($"{name}-east", corner, corner + new Vec2(cell.X, 0)));
                if (row < rows)
                    lanes.Add(new Lane($"{name}-north", corner, corner + new Vec2(0, cell.Y)));
                if (column == columns || row == rows)
                    continue;
                racks.Add(Obstacle.Box(corner + new Vec2(0.9, 1.9), corner + new Vec2(5.1, 4.1)));
                places.Add(new SitePlace(name, corner + new Vec2(3, 1.2)));
            }
        }

        places.AddRange(Enumerable.Range(0, columns)
            .Select(k => new SitePlace($"charger-{k + 1}", new Vec2(6 * k + 2, -1.2), SitePlaceRole.Charger)));
        places.AddRange(Enumerable.Range(0, 3 * columns)
            .Select(k => new SitePlace($"park-{k + 1}", new Vec2(2 * k + 1, rows * cell.Y + 1.2), SitePlaceRole.Parking)));
        var hall = Obstacle.Box(new Vec2(-1, -2.2), new Vec2(columns * cell.X + 1, rows * cell.Y + 2.2));
        return new FleetSite("preset") { Floor = FloorOf(hall, racks), Lanes = lanes, Places = places };
    }

    /// <summary>A 48 by 36 m yard with buildings at random and no lanes, after the set-up of Zanlongo 2018, section 3.5.</summary>
    /// <param name="known">With <paramref name="hidden"/>, at most 12.</param>
    public static FleetSite Yard(int seed, int known, int hidden)
    {
        var random = new Random(seed);
        var plots = Enumerable.Range(0, 12).ToArray();
        random.Shuffle(plots);
        var buildings = plots.Select(plot =>
        {
            var centre = new Vec2(plot % 4 * 11 + 7.5, plot / 4 * 10 + 8) + new Vec2(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            var half = new Vec2(1.5 + 2 * random.NextDouble(), 1.2 + 1.5 * random.NextDouble());
            return Obstacle.Box(centre - half, centre + half);
        }).ToList();
        return new FleetSite("preset")
        {
            Floor = FloorOf(Obstacle.Box(default, new Vec2(48, 36)), buildings[..known]),
            HiddenObstacles = buildings[known..(known + hidden)],
            Places =
            [
                .. Enumerable.Range(0, 4)
                    .Select(k => new SitePlace($"charger-{k + 1}", new Vec2(7.5 + 11 * k, 0.8), SitePlaceRole.Charger)),
                .. Enumerable.Range(0, 8).Select(k => new SitePlace($"park-{k + 1}", new Vec2(6.5 + 5 * k, 35.2), SitePlaceRole.Parking)),
            ],
        };
    }

    /// <summary>One zone lies over a crossing of aisles, and one holds the station A4.</summary>
    private static FleetSite SupervisedWarehouse() => Warehouse(columns: 4, rows: 3) with
    {
        Zones =
        [
            new("Crossing", Obstacle.Box(new Vec2(10.2, 8.2), new Vec2(13.8, 11.8)).CornersM),
            new("Hot cell", Obstacle.Box(new Vec2(19.2, -0.6), new Vec2(22.8, 3)).CornersM),
        ],
    };

    private static Floor FloorOf(Obstacle bounds, List<Obstacle> obstacles) =>
        Floor.Between([Floor.Polygon(bounds.CornersM)], obstacles.Select(obstacle => Floor.Polygon(obstacle.CornersM)));
}
