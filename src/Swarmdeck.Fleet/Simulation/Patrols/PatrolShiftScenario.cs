using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>A sentry in every aisle, round the clock, while robots are held up, break down and lose their links.</summary>
internal sealed class PatrolShiftScenario : IScenario
{
    private const double PitchM = 3, BlockM = 12;
    private const int Blocks = 5;

    public string Name => "patrol-shift";

    public static List<Lane> Grid(Vec2 originM, Vec2 cellM, int columns, int rows) =>
    [
        .. from row in Enumerable.Range(0, rows + 1)
           from column in Enumerable.Range(0, columns + 1)
           from east in Enumerable.Range(0, 2)
           where east == 1 ? column < columns : row < rows
           let corner = originM + new Vec2(column * cellM.X, row * cellM.Y)
           select new Lane($"{column}-{row}-{(east == 1 ? "east" : "north")}", corner,
               corner + new Vec2(east * cellM.X, (1 - east) * cellM.Y)),
    ];

    public async Task<ScenarioOutcome> RunAsync(JsonElement? settings, string? method, int seed, IProgress<string> progress,
        CancellationToken cancellation)
    {
        var options = settings is { } given ? StrictJson.Read<Options>(given) : new Options();
        var random = new Random(seed);
        var durationS = 3600 * Require.InRange(options.Hours, 0.01, 1000, "hours");
        Require.InRange(options.Workers, 1, 100, "workers");
        Require.InRange(options.Helpers, 0, 2 * options.Workers, "helpers");
        Require.InRange(options.FaultsPerRobotHour, 0, 60, "faultsPerRobotHour");

        // Each aisle has a bay at either end: a charger for each helper, and parking for the rest.
        var bays = Enumerable.Range(0, 2 * options.Workers).Select(k => new SitePlace($"bay-{k + 1}",
            new Vec2(k % 2 == 0 ? -1.5 : Blocks * BlockM + 1.5, PitchM * (k / 2 + 1)), SitePlaceRole.Parking)).ToArray();
        random.Shuffle(bays);
        var site = new FleetSite("scenario")
        {
            Lanes = Grid(default, new Vec2(BlockM, PitchM), Blocks, options.Workers + 1),
            Places = [.. bays.Select((bay, k) => k < Math.Max(1, options.Helpers) ? bay with { Role = SitePlaceRole.Charger } : bay)],
        };
        var robots = Enumerable.Range(0, options.Workers + options.Helpers).Select(k => PatrolScenario.Worn(new FleetRobotSpec
        {
            Id = $"r{k + 1}",
            StartM = k < options.Workers ? new Vec2(BlockM, PitchM * (k + 1)) : bays[k - options.Workers].PositionM,
            SpeedMPerS = 0.6,
            EnduranceS = options.EnduranceS,
            ChargingS = 0.4 * options.EnduranceS,
        }, random)).ToList();
        using var run = await SiteRun.StartAsync(new FleetSetup(site, new FleetSettings { Robots = robots }, 0), seed);
        foreach (var y in Enumerable.Range(1, options.Workers).Select(aisle => aisle * PitchM))
        {
            run.Submit("sentry",
                new PatrolRequest { PointsM = [new(3, y), new(Blocks * BlockM - 3, y)], DurationS = durationS, Method = PatrolMethods.Named(method) });
        }

        var patrols = new PatrolRun(run);
        var faults = 0;
        for (var second = 1; run.Room.Tasks.Open.Count > 0 && second < durationS + 3600; second++)
        {
            await patrols.TurnAsync(1, cancellation: cancellation);
            if (second % 3600 == 0)
                progress.Report($"Hour {second / 3600}: {patrols.Outcome().Metrics["downtimePercent"]}% down");
            if (random.NextDouble() >= options.FaultsPerRobotHour * robots.Count / 3600)
                continue;
            var (type, longestS) = random.Next(4) switch
            {
                0 => (SimulatedFaults.Breakdown, 600),
                1 => (SimulatedFaults.LostLink, 90),
                _ => (SimulatedFaults.Delay, 20),
            };
            run.Simulator.Inject(new Fault { Type = type, RobotId = robots[random.Next(robots.Count)].Id, DurationS = random.Next(1, longestS) });
            faults++;
        }

        var outcome = patrols.Outcome();
        return outcome with { Metrics = new Dictionary<string, double>(outcome.Metrics) { ["faults"] = faults } };
    }

    private sealed record Options(int Workers = 20, int Helpers = 12, double Hours = 24, double FaultsPerRobotHour =
        0.5, double EnduranceS = 7200);
}
