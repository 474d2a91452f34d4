using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>The set-up of Zanlongo 2018, section 3.5: 40 tasks, ten of each of four priorities, among known or unknown obstacles.</summary>
internal sealed class YardScenario : IScenario
{
    private const int Tasks = 40;

    public string Name => "fleet-yard";

    public async Task<ScenarioOutcome> RunAsync(JsonElement? settings, string? method, int seed, IProgress<string> progress,
        CancellationToken cancellation)
    {
        var options = settings is { } given ? StrictJson.Read<Options>(given) : new Options();
        Require.InRange(options.Robots, 1, 30, "robots");
        Require.InRange(options.UnknownObstacles, 0, 12 - Require.InRange(options.KnownObstacles, 0, 12, "knownObstacles"),
            "unknownObstacles");
        var fleet = new FleetSettings { Method = method, RobotCount = options.Robots, Robot = new FleetRobotSpec { Capacity = 4, Processors = options.Processors } };
        var setup = new FleetSetup(SitePresets.Yard(seed, options.KnownObstacles, options.UnknownObstacles), fleet, options.Robots);
        using var run = await SiteRun.StartAsync(setup, seed);

        // The paper gives no sizes or times. These deadlines are too tight for one robot, and about right for eight.
        var random = new Random(seed);
        var spots = GeneratedWork.Spots(setup, seed);
        var tasks = Enumerable.Range(0, Tasks).Select(number => run.Submit("delivery", GeneratedWork.Delivery(spots, random) with
        {
            Priority = number % 4,
            DeadlineS = random.Next(100, 600),
            ProcessingS = random.Next(5, 30),
            ProcessingUnknown = false,
        })).ToList();

        await run.UntilAsync(() => tasks.Exists(task => task.Info.State == TaskState.Running), 60, cancellation);
        var (planned, plannedScore) = Punctual();
        var finished = await run.FinishAsync(8 * 3600, cancellation);
        var (met, score) = Punctual();
        var metrics = new Dictionary<string, double>
        {
            ["delivered"] = tasks.Count(task => task.Info.State == TaskState.Succeeded),
            ["deadlinesMet"] = met,
            ["priorityScore"] = score,
            ["plannedDeadlinesMet"] = planned,
            ["plannedPriorityScore"] = plannedScore,
            ["totalTimeS"] = run.Simulator.NowS,
            ["distanceM"] = Math.Round(run.Simulator.DistanceM),
            ["obstaclesFound"] = run.Fleet.Map.Obstacles.Count,
            ["collisions"] = run.Simulator.Collisions,
        };
        return new ScenarioOutcome(metrics, finished && run.Simulator.Collisions == 0);

        // The score has two digits for the deadlines met at each priority, the highest first.
        (int Count, double Score) Punctual()
        {
            var punctual = tasks.FindAll(task => task.Info.Result?.As<DeliveryResult>() is { Late: false, DeliveryS: not null });
            return (punctual.Count, punctual.Sum(task => Math.Pow(100, task.Info.Parameters.As<DeliveryRequest>().Priority)));
        }
    }

    private sealed record Options(int Robots = 4, int Processors = 2, int KnownObstacles = 8, int UnknownObstacles = 0);
}
