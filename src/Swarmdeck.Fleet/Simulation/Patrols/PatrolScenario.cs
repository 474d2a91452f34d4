using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>
/// One of the paper's three problems, for a pair of robots (Motes 2018, 4.1.1). It gives no sizes; ours are chosen so that
/// <c>reactive</c> loses about what it does there.
/// </summary>
internal sealed class PatrolScenario(string type) : IScenario
{
    private const double LongestS = 6 * 3600;

    public static IReadOnlyList<string> Types { get; } = ["sentry", "inspection", "coverage"];

    public static IEnumerable<IScenario> All => [.. Types.Select(type => new PatrolScenario(type)), new PatrolShiftScenario()];

    public string Name => $"patrol-{type}";

    /// <summary>A robot whose battery is up to a tenth better or worse than its specification, and drains unevenly.</summary>
    public static FleetRobotSpec Worn(FleetRobotSpec robot, Random random) =>
        robot with { TurnDegPerS = 120, DrainFactor = 0.9 + 0.2 * random.NextDouble(), DrainNoise = 0.3 };

    public async Task<ScenarioOutcome> RunAsync(JsonElement? settings, string? method, int seed, IProgress<string> progress,
        CancellationToken cancellation)
    {
        var options = settings is { } given ? StrictJson.Read<Options>(given) : new Options();
        var random = new Random(seed);
        var (site, request, enduranceS) = type switch
        {
            "sentry" => Hallway(),
            "inspection" => Plant(random),
            _ => Hall(),
        };
        enduranceS = options.EnduranceS ?? enduranceS;
        var robots = site.Places.Select((charger, k) =>
            Worn(new FleetRobotSpec { Id = $"r{k + 1}", StartM = charger.PositionM, EnduranceS = enduranceS, ChargingS = enduranceS / 8 },
                random));
        using var run = await SiteRun.StartAsync(new FleetSetup(site, new FleetSettings { Robots = [.. robots], ResumeAtPercent = 90 }, 0),
            seed);
        var task = run.Submit(type, request with { Method = PatrolMethods.Named(method), Laps = options.Laps ?? request.Laps });
        var patrols = new PatrolRun(run);
        await patrols.TurnAsync(LongestS, cancellation: cancellation);
        var outcome = patrols.Outcome();
        return task.Info.Result?.As<PatrolResult>().Cover is { } cover
            ? outcome with { Metrics = new Dictionary<string, double>(outcome.Metrics) { ["coveredPercent"] = cover.CoveredPercent } }
            : outcome;
    }

    private static (FleetSite, PatrolRequest, double EnduranceS) Hallway() =>
        (Room(new Vec2(46, 6), 2, []), new PatrolRequest { PointsM = [new(5, 3), new(45, 3)], Laps = 14 }, 350);

    /// <summary>Each of six machines is looked at from two sides, in an order that the seed chooses.</summary>
    private static (FleetSite, PatrolRequest, double EnduranceS) Plant(Random random)
    {
        var centres = Enumerable.Range(0, 6).Select(k => new Vec2(7 + 12 * (k % 3), 7 + 12 * (k / 3))).ToList();
        var points = centres.SelectMany(centre => new[] { centre + new Vec2(2, 0), centre - new Vec2(0, 2) }).ToArray();
        random.Shuffle(points);
        return (Room(new Vec2(38, 26), 4,
            centres.ConvertAll(centre => Obstacle.Box(centre - new Vec2(1.2, 1.2), centre + new Vec2(1.2, 1.2)))),
            new PatrolRequest { PointsM = points, Laps = 6 }, 420);
    }

    private static (FleetSite, PatrolRequest, double EnduranceS) Hall() => (Room(new Vec2(36, 52), 2, [], chargersAtM: 23),
        new PatrolRequest { PointsM = [new(24, 0), new(36, 0), new(36, 52), new(24, 52)], Laps = 3 }, 320);

    /// <summary>A floor with a grid of lanes, and two chargers by its west wall.</summary>
    private static FleetSite Room(Vec2 sizeM, int pitchM, List<Obstacle> machines, double chargersAtM = 1) => new("scenario")
    {
        Floor = Floor.Between([Floor.Polygon(Obstacle.Box(new Vec2(-2, 0), sizeM).CornersM)],
            machines.Select(one => Floor.Polygon(one.CornersM))),
        Lanes = PatrolShiftScenario.Grid(new Vec2(1, 1), new Vec2(pitchM, pitchM), (int)(sizeM.X - 2) / pitchM,
            (int)(sizeM.Y - 2) / pitchM),
        Places = [.. Enumerable.Range(0, 2)
            .Select(k => new SitePlace($"charger-{k + 1}", new Vec2(-0.5, chargersAtM + 4 * k), SitePlaceRole.Charger))],
    };

    private sealed record Options(double? EnduranceS = null, int? Laps = null);
}
