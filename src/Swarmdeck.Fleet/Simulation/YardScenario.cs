using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>The set-up of Zanlongo 2018, section 3.5: 40 tasks, ten of each of four priorities, among known or unknown obstacles.</summary>
internal sealed class YardScenario : IScenario
{
    private const int Tasks = 40;
    private const int Priorities = 4;

    // Only a run that has gone wrong meets these.
    private const double LongestSchedulingS = 60;
    private const double LongestRunS = 8 * Soak.SecondsPerHour;

    public string Name => "fleet-yard";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var options = Soak.Options<Options>(settings);
        Require.InRange(options.UnknownObstacles, 0, SitePresets.YardPlots - options.KnownObstacles, "unknownObstacles");
        var site = SitePresets.Yard(seed, options.KnownObstacles, options.UnknownObstacles);
        var pattern = new FleetRobotSpec { Capacity = 4, Processors = options.Processors };
        var fleet = new FleetSettings { Method = method, RobotCount = options.Robots, Robot = pattern };

        await using var run = await SiteRehearsal.StartAsync(new FleetSetup(site, fleet, options.Robots), seed);
        var tasks = await SubmitAllAsync(run, seed);
        await run.UntilAsync(() => tasks.Exists(task => task.Info.State == TaskState.Running), LongestSchedulingS, cancellation);
        var planned = Punctuality(tasks);
        var finished = await run.FinishAsync(LongestRunS, cancellation);
        var driven = Punctuality(tasks);

        var metrics = new Dictionary<string, double>
        {
            ["delivered"] = tasks.Count(task => task.Info.State == TaskState.Succeeded),
            ["deadlinesMet"] = driven.Met,
            ["priorityScore"] = driven.Score,
            ["plannedDeadlinesMet"] = planned.Met,
            ["plannedPriorityScore"] = planned.Score,
            ["totalTimeS"] = run.Simulator.NowS,
            ["distanceM"] = Math.Round(run.Simulator.DistanceM),
            ["obstaclesFound"] = run.Fleet.Map.Obstacles.Count,
            ["collisions"] = run.Simulator.Collisions,
        };
        return new ScenarioOutcome(metrics, finished && run.Simulator.Collisions == 0);
    }

    /// <summary>The paper gives no sizes or times. These deadlines are too tight for one robot, and about right for eight.</summary>
    private static async Task<List<OpenTask>> SubmitAllAsync(SiteRehearsal run, int seed)
    {
        var random = new Random(seed);
        var spots = GeneratedWork.Spots(run.Setup, seed);
        var tasks = new List<OpenTask>();
        for (var number = 0; number < Tasks; number++)
        {
            var request = GeneratedWork.Delivery(spots, random) with
            {
                Priority = number % Priorities,
                DeadlineS = random.Next(100, 600),
                ProcessingS = random.Next(5, 30),
                ProcessingUnknown = false,
            };
            tasks.Add(await run.SubmitAsync(FleetTasks.Delivery, request));
        }
        return tasks;
    }

    /// <summary>The deadlines met, or expected to be. The score has two digits for each priority, the highest first.</summary>
    private static (int Met, double Score) Punctuality(List<OpenTask> tasks)
    {
        var punctual = tasks.FindAll(task => FleetTasks.Delivery.ResultOf(task.Info) is { Late: false, DeliveryS: not null });
        var score = punctual.Sum(task => Math.Pow(100, FleetTasks.Delivery.RequestOf(task.Info).Priority));
        return (punctual.Count, score);
    }

    private sealed record Options
    {
        [Range(1, 30)]
        public int Robots { get; init; } = 4;

        public int Processors { get; init; } = 2;

        [Range(0, SitePresets.YardPlots)]
        public int KnownObstacles { get; init; } = 8;

        public int UnknownObstacles { get; init; }
    }
}
