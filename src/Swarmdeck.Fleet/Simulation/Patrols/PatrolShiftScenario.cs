using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>A sentry in every aisle, round the clock, while robots are held up, break down and lose their links.</summary>
internal sealed class PatrolShiftScenario : IScenario
{
    // Aisles run east, a pitch apart, and a cross lane ends each block. A sentry turns back short of the outer lanes, and bays lie beyond.
    private const double PitchM = 3;
    private const double BlockM = 12;
    private const int Blocks = 5;
    private const double AisleM = Blocks * BlockM;
    private const double TurnShortM = 3;
    private const double BayDepthM = 1.5;

    public string Name => "patrol-shift";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var options = Soak.Options<Options>(settings);
        Require.InRange(options.Helpers, 0, 2 * options.Workers, "helpers");
        var random = new Random(seed);
        var site = SiteFor(options, random);
        var robots = RobotsFor(options, site, random);
        var durationS = Soak.SecondsPerHour * options.Hours;

        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(site, new FleetSettings { Robots = robots }, 0), seed);
        var sentry = new PatrolRequest { DurationS = durationS, Method = PatrolMethods.Named(method) };
        foreach (var y in Enumerable.Range(0, options.Workers).Select(AisleYM))
            await run.SubmitAsync(FleetTasks.Sentry, sentry with { PointsM = [new(TurnShortM, y), new(AisleM - TurnShortM, y)] });

        var patrols = new PatrolRun(run);
        var faults = 0;
        for (var second = 1; run.HasOpenTasks && second < durationS + Soak.SecondsPerHour; second++)
        {
            await patrols.RunAsync(1, cancellation: cancellation);
            if (second % Soak.SecondsPerHour == 0)
                progress.Report($"Hour {second / Soak.SecondsPerHour}: {patrols.Outcome().Metrics["downtimePercent"]}% down");
            if (random.Happens(options.FaultsPerRobotHour, robots.Count))
            {
                faults++;
                await run.InjectAsync(random.DrawFault(robots, oneIn: 4, longestBreakdownS: 600));
            }
        }
        return patrols.Outcome(("faults", faults));
    }

    private static double AisleYM(int aisle) => PitchM * (aisle + 1);

    /// <summary>Each aisle has a bay at either end: a charger for each helper, which come first, and parking for the rest.</summary>
    private static FleetSite SiteFor(Options options, Random random)
    {
        var bays = new SitePlace[2 * options.Workers];
        for (var bay = 0; bay < bays.Length; bay++)
        {
            var x = bay % 2 == 0 ? -BayDepthM : AisleM + BayDepthM;
            bays[bay] = new SitePlace($"bay-{bay + 1}", new Vec2(x, AisleYM(bay / 2)), SitePlaceRole.Parking);
        }
        random.Shuffle(bays);
        for (var bay = 0; bay < Math.Max(1, options.Helpers); bay++)
            bays[bay] = bays[bay] with { Role = SitePlaceRole.Charger };

        var lanes = PatrolSites.Grid(originM: default, new Vec2(BlockM, PitchM), Blocks, options.Workers + 1);
        return new FleetSite("scenario") { Lanes = lanes, Places = bays };
    }

    /// <summary>Workers begin in their aisles, and helpers at the chargers.</summary>
    private static List<FleetRobotSpec> RobotsFor(Options options, FleetSite site, Random random)
    {
        var pattern = new FleetRobotSpec { SpeedMPerS = 0.6, EnduranceS = options.EnduranceS, ChargingS = 0.4 * options.EnduranceS };
        var workerStarts = Enumerable.Range(0, options.Workers).Select(aisle => new Vec2(BlockM, AisleYM(aisle)));
        var helperStarts = site.Places.Take(options.Helpers).Select(charger => charger.PositionM);
        var robots = workerStarts.Concat(helperStarts).Select((start, index) => pattern with { Id = $"r{index + 1}", StartM = start });
        return [.. robots.Select(robot => PatrolSites.Worn(robot, random))];
    }

    private sealed record Options
    {
        [Range(1, 100)]
        public int Workers { get; init; } = 20;

        public int Helpers { get; init; } = 12;

        [Range(0.01, 1000)]
        public double Hours { get; init; } = 24;

        [Range(0.0, 60)]
        public double FaultsPerRobotHour { get; init; } = 0.5;

        public double EnduranceS { get; init; } = 7200;
    }
}
