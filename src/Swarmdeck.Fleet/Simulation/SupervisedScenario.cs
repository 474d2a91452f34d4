using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Deliveries through supervised zones, with operators who are late, walk away, are cut off, let go and go off duty.</summary>
internal sealed class SupervisedScenario : IScenario
{
    /// <summary>Twice an operator's presence, so that some restarts outlast it.</summary>
    private const double LongestDownS = 10;

    public string Name => "fleet-supervised";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var options = Soak.Options<Options>(settings);
        var (site, usualRobots) = SitePresets.Named(SitePresets.Supervised);
        var fleet = new FleetSettings { Method = method, RobotCount = options.Robots, Supervision = new() { GoRound = options.GoRound } };
        var setup = new FleetSetup(site, fleet, usualRobots);
        var stations = GeneratedWork.Spots(setup);
        var random = new Random(seed);

        await using var run = await SiteRehearsal.StartAsync(setup, seed);
        var crew = new SimulatedCrew(run, options.Operators);
        var lapses = new OperatorLapses(run.Simulator, random, options.LapsesPerOperatorHour);
        var endS = Soak.SecondsPerHour * options.Hours;
        var kills = 0;
        for (var second = 1; second <= endS || (run.HasOpenTasks && second < endS + Soak.LongestOvertimeS); second++)
        {
            await crew.UntilAsync(() => false, 1, cancellation);
            foreach (var person in crew.Operators)
                lapses.Disturb(person, second);
            if (second <= endS && random.Happens(options.TasksPerRobotHour, setup.Robots.Count))
                await run.SubmitAsync(FleetTasks.Delivery, GeneratedWork.Delivery(stations, random));
            if (second % Soak.SecondsPerHour == 0)
                progress.Report($"Hour {second / Soak.SecondsPerHour}: {run.Room.Tasks.Open.Count} tasks open");
            if (Soak.IsKillDue(second, endS, kills, options.Kills))
            {
                kills++;
                await run.KillAsync(downS: LongestDownS * random.NextDouble());
            }
        }
        return Outcome(run, crew, lapses, kills);
    }

    private static ScenarioOutcome Outcome(SiteRehearsal run, SimulatedCrew crew, OperatorLapses lapses, int kills)
    {
        var tasks = run.Store.Tasks;
        var delivered = tasks.Values.Count(task => task.State == TaskState.Succeeded);
        var metrics = new Dictionary<string, double>
        {
            ["tasks"] = tasks.Count,
            ["delivered"] = delivered,
            ["requests"] = run.Store.TimesRaised(AlarmCodes.WatchRobot),
            ["inZonesM"] = Math.Round(crew.InZonesM),
            ["unwatchedM"] = crew.UnwatchedM,
            ["onLapsingPresenceM"] = Math.Round(crew.OnLapsingPresenceM, 1),
            ["longestRunOnS"] = Math.Round(crew.LongestRunOnS, 2),
            ["collisions"] = run.Simulator.Collisions,
            ["kills"] = kills,
            ["timeS"] = Math.Round(run.Simulator.NowS),
        };
        foreach (var (name, count) in lapses.Counts)
            metrics[name] = count;
        return new ScenarioOutcome(metrics, crew.UnwatchedM == 0 && run.Simulator.Collisions == 0 && delivered == tasks.Count);
    }

    private sealed record Options
    {
        public int? Robots { get; init; }

        public bool GoRound { get; init; } = true;

        [Range(1, 50)]
        public int Operators { get; init; } = 2;

        [Range(0.01, 100)]
        public double Hours { get; init; } = 1;

        [Range(0.0, 1000)]
        public double TasksPerRobotHour { get; init; } = 15;

        [Range(0.0, 3600)]
        public double LapsesPerOperatorHour { get; init; } = 60;

        [Range(0, 10_000)]
        public int Kills { get; init; } = 3;
    }
}
