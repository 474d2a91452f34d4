using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>
/// A shift in a warehouse, with delays, breakdowns, lost links, cancellations, closed lanes, faults of doors and lifts, and the controller
/// killed.
/// </summary>
internal sealed class ShiftScenario : IScenario
{
    public string Name => "fleet-shift";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var options = Soak.Options<Options>(settings);
        var (site, usualRobots) = SitePresets.Named(options.Preset);
        var pattern = new FleetRobotSpec { EnduranceS = options.EnduranceS };
        var setup = new FleetSetup(site, new FleetSettings { Method = method, RobotCount = options.Robots, Robot = pattern }, usualRobots);
        return await RunAsync(setup, options, seed, progress, cancellation);
    }

    /// <summary>On any site, in place of the preset and the robots of the options.</summary>
    public static async Task<ScenarioOutcome> RunAsync(
        FleetSetup setup, Options options, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        await using var run = await SiteRehearsal.StartAsync(setup, seed);
        return await new Shift(run, options, new Random(seed)).RunAsync(progress, cancellation);
    }

    public sealed record Options
    {
        public string Preset { get; init; } = "warehouse-30";

        public int? Robots { get; init; }

        [Range(0.01, 1000)]
        public double Hours { get; init; } = 8;

        [Range(0.0, 1000)]
        public double TasksPerRobotHour { get; init; } = 15;

        [Range(0, 10_000)]
        public int Kills { get; init; } = 3;

        /// <summary>Short, so that the chargers are contended for.</summary>
        public double EnduranceS { get; init; } = 4500;
    }

    /// <summary>One run: all that befalls the site. <see cref="ShiftJudge"/> says how it coped.</summary>
    private sealed class Shift(SiteRehearsal run, Options options, Random random)
    {
        // Far more trouble than a real site should have, so that a run of hours meets the rare cases.
        private const double FaultsPerRobotHour = 6;
        private const double FixtureFaultsPerHour = 6;
        private const double TasksPerCancellation = 50;
        private const int LaneChangeEveryS = 600;
        private const double LongestDownS = 10;

        private readonly double endS = Soak.SecondsPerHour * options.Hours;
        private readonly IReadOnlyList<Vec2> stations = GeneratedWork.Spots(run.Setup);
        private readonly ShiftJudge judge = new(run);
        private string? closedLane;
        private int faults;
        private int kills;

        public async Task<ScenarioOutcome> RunAsync(IProgress<string> progress, CancellationToken cancellation)
        {
            for (var second = 1; second <= endS || (run.HasOpenTasks && second < endS + Soak.LongestOvertimeS); second++)
            {
                await run.PassAsync(1, cancellation);
                judge.Observe(second);
                if (second % LaneChangeEveryS == 0)
                    await ChangeLaneAsync(mayClose: second < endS);
                if (second % Soak.SecondsPerHour == 0)
                    progress.Report($"Hour {second / Soak.SecondsPerHour}: {TasksInWords()}");
                if (second <= endS)
                    await DisturbAsync(second);
            }

            // A cancelled load may still be on its way back.
            await run.UntilAsync(NothingIsCarried, Soak.SecondsPerHour, cancellation);
            return judge.Outcome(faults, kills);
        }

        private string TasksInWords() =>
            $"{run.Store.Tasks.Values.Count(task => task.Finished)} tasks over, {run.Room.Tasks.Open.Count} open";

        private bool NothingIsCarried() =>
            run.Fleet.Robots.TrueForAll(robot => robot.Load == 0 && robot.Errand?.Urgency != Urgency.Handling);

        private bool Happens(double perRobotHour) => random.Happens(perRobotHour, run.Setup.Robots.Count);

        private async Task ChangeLaneAsync(bool mayClose)
        {
            if (closedLane is not null)
            {
                await run.SubmitAsync(FleetTasks.OpenLane, new SiteLaneRequest { Lane = closedLane });
                closedLane = null;
            }
            else if (mayClose)
            {
                var lanes = run.Setup.Map.Site.Lanes;
                closedLane = lanes[random.Next(lanes.Count)].Id;
                await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { Lane = closedLane });
            }
        }

        private async Task DisturbAsync(int second)
        {
            if (Happens(options.TasksPerRobotHour))
                await run.SubmitAsync(FleetTasks.Delivery, run.Setup.Map.Site.Levels.ToOwn(GeneratedWork.Delivery(stations, random)));
            if (Happens(options.TasksPerRobotHour / TasksPerCancellation))
                await CancelOneAsync();
            if (Happens(FaultsPerRobotHour))
            {
                faults++;
                await run.InjectAsync(random.DrawFault(run.Setup.Robots, oneIn: 12, longestBreakdownS: 240));
            }
            if (run.Setup.Map.Passages.Fixtures is [_, ..] fixtures && random.Happens(FixtureFaultsPerHour, robots: 1))
            {
                faults++;
                await run.InjectAsync(random.DrawFault(fixtures));
            }
            if (Soak.IsKillDue(second, endS, kills, options.Kills))
            {
                // A third of the restarts take no time, and a third up to twice as long as usual.
                kills++;
                await run.KillAsync(downS: random.Next(3) * random.NextDouble() * LongestDownS);
            }
        }

        private async Task CancelOneAsync()
        {
            var open = run.Room.Tasks.Open.Where(task => task.Info.Type == FleetTasks.Delivery.Name).ToList();
            if (open.Count > 0)
                await open[random.Next(open.Count)].CancelAsync();
        }
    }
}
