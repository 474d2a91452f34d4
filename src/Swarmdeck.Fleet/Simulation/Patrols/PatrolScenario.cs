using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>
/// One of the paper's three problems, for a pair of robots (Motes 2018, 4.1.1). It gives no sizes; ours are chosen so that
/// <c>reactive</c> loses about what it does there.
/// </summary>
internal sealed class PatrolScenario : IScenario
{
    /// <summary>Only a run that has gone wrong lasts this long.</summary>
    private const double LongestS = 6 * Soak.SecondsPerHour;

    /// <summary>A robot works this many times as long as it charges, so that one helper is always enough.</summary>
    private const double WorkPerCharge = 8;

    private readonly TaskType<PatrolRequest, PatrolResult> type;
    private readonly Func<Random, Problem> pose;

    private PatrolScenario(TaskType<PatrolRequest, PatrolResult> type, Func<Random, Problem> pose)
    {
        this.type = type;
        this.pose = pose;
    }

    public static IReadOnlyList<PatrolScenario> All { get; } =
        [new(FleetTasks.Sentry, _ => Hallway()), new(FleetTasks.Inspection, Plant), new(FleetTasks.Coverage, _ => Hall())];

    public string TypeName => type.Name;

    public string Name => $"patrol-{TypeName}";

    public static PatrolScenario Of(string typeName) => All.Single(scenario => scenario.TypeName == typeName);

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var options = Soak.Options<Options>(settings);
        var random = new Random(seed);
        var (site, request, usualEnduranceS) = pose(random);
        var robots = RobotsAtChargers(site, options.EnduranceS ?? usualEnduranceS, random);
        var setup = new FleetSetup(site, new FleetSettings { Robots = robots, ResumeAtPercent = 90 }, usualRobots: 0);

        await using var run = await SiteRehearsal.StartAsync(setup, seed);
        var task = await run.SubmitAsync(type, request with { Method = PatrolMethods.Named(method), Laps = options.Laps ?? request.Laps });
        var patrols = new PatrolRun(run);
        await patrols.RunAsync(LongestS, cancellation: cancellation);
        return type.ResultOf(task.Info)?.Cover is { } cover ? patrols.Outcome(("coveredPercent", cover.CoveredPercent)) : patrols.Outcome();
    }

    private static List<FleetRobotSpec> RobotsAtChargers(FleetSite site, double enduranceS, Random random)
    {
        var pattern = new FleetRobotSpec { EnduranceS = enduranceS, ChargingS = enduranceS / WorkPerCharge };
        var robots = site.Places.Select((charger, index) => pattern with { Id = $"r{index + 1}", StartM = charger.PositionM });
        return [.. robots.Select(robot => PatrolSites.Worn(robot, random))];
    }

    private static Problem Hallway() => new(
        PatrolSites.Room(new Vec2(46, 6), pitchM: 2, machines: []),
        new PatrolRequest { PointsM = [new(5, 3), new(45, 3)], Laps = 14 },
        EnduranceS: 350);

    /// <summary>Each of six machines is looked at from two sides, in an order that the seed chooses.</summary>
    private static Problem Plant(Random random)
    {
        var centres = Enumerable.Range(0, 6).Select(k => new Vec2(7 + 12 * (k % 3), 7 + 12 * (k / 3))).ToList();
        var halfMachine = new Vec2(1.2, 1.2);
        var machines = centres.ConvertAll(centre => Obstacle.Box(centre - halfMachine, centre + halfMachine));
        var points = centres.SelectMany(centre => new[] { centre + new Vec2(2, 0), centre - new Vec2(0, 2) }).ToArray();
        random.Shuffle(points);

        var site = PatrolSites.Room(new Vec2(38, 26), pitchM: 4, machines);
        return new Problem(site, new PatrolRequest { PointsM = points, Laps = 6 }, EnduranceS: 420);
    }

    private static Problem Hall() => new(
        PatrolSites.Room(new Vec2(36, 52), pitchM: 2, machines: [], firstChargerYM: 23),
        new PatrolRequest { PointsM = [new(24, 0), new(36, 0), new(36, 52), new(24, 52)], Laps = 3 },
        EnduranceS: 320);

    private sealed record Problem(FleetSite Site, PatrolRequest Request, double EnduranceS);

    private sealed record Options
    {
        public double? EnduranceS { get; init; }

        public int? Laps { get; init; }
    }
}
