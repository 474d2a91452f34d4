using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>A shift in a warehouse, with delays, breakdowns, lost links, cancellations, closed lanes and the controller killed.</summary>
internal sealed class ShiftScenario : IScenario
{
    /// <summary>Longer than any fault lasts. A robot with work that stands still for this long is counted as deadlocked.</summary>
    private const double DeadlockS = 900;
    private const double FaultsPerRobotHour = 6;

    public string Name => "fleet-shift";

    public async Task<ScenarioOutcome> RunAsync(JsonElement? settings, string? method, int seed, IProgress<string> progress,
        CancellationToken cancellation)
    {
        var options = settings is { } given ? StrictJson.Read<Options>(given) : new Options();
        var endS = 3600 * Require.InRange(options.Hours, 0.01, 1000, "hours");
        Require.InRange(options.TasksPerRobotHour, 0, 1000, "tasksPerRobotHour");
        Require.InRange(options.Kills, 0, 10_000, "kills");
        var (site, robots) = SitePresets.Named(options.Preset);
        var pattern = new FleetRobotSpec { EnduranceS = options.EnduranceS };
        var setup = new FleetSetup(site, new FleetSettings { Method = method, RobotCount = options.Robots, Robot = pattern }, robots);
        var random = new Random(seed);
        var stations = GeneratedWork.Spots(setup);
        using var run = await SiteRun.StartAsync(setup, seed);
        var handled = new Dictionary<string, List<Vec2>>();
        run.Simulator.Handled += (action, at) => (handled.GetValueOrDefault(action.LoadId) ?? (handled[action.LoadId] = [])).Add(at);

        var still = setup.Robots.ToDictionary(robot => robot.Id, robot => (At: robot.StartM!.Value, SinceS: 0.0));
        var longestStillS = 0.0;
        var faults = 0;
        var kills = 0;
        var closed = (string?)null;
        for (var second = 1; second <= endS || (run.Room.Tasks.Open.Count > 0 && second < endS + 4 * 3600); second++)
        {
            await run.UntilAsync(() => false, 1, cancellation);
            foreach (var robot in run.Fleet.Robots)
            {
                if (robot.Report is { } report && (report.PositionM != still[robot.Id].At || robot.Errand?.Urgency != Urgency.Work))
                    still[robot.Id] = (report.PositionM, second);
                longestStillS = Math.Max(longestStillS, second - still[robot.Id].SinceS);
            }

            if (second % 600 == 0)
                ToggleLane(reopenOnly: second >= endS);
            if (second % 3600 == 0)
            {
                progress.Report(
                    $"Hour {second / 3600}: {run.Tasks.Values.Count(task => task.Finished)} tasks over, {run.Room.Tasks.Open.Count} open");
            }

            if (second <= endS)
                await DisturbAsync(second);
        }

        // A load is accounted for if it was picked up once and put down once: at its delivery, or back at its pickup if cancelled.
        await run.UntilAsync(() =>
            run.Fleet.Robots.TrueForAll(robot => robot.Load == 0 && robot.Errand?.Urgency != Urgency.Handling), 3600, cancellation);
        var deliveries = run.Tasks.Values.Where(task => task.Type == "delivery").ToList();
        var lost = deliveries.Count(task => (task.State, handled.GetValueOrDefault(task.Id)) switch
        {
            (TaskState.Succeeded, [var from, var to]) => !IsAt(from, task.Parameters.As<DeliveryRequest>().PickupM)
                || !IsAt(to, task.Parameters.As<DeliveryRequest>().DeliveryM),
            (TaskState.Cancelled, null or [_, _]) => false,
            _ => true,
        });
        var done = deliveries.FindAll(task => task.State == TaskState.Succeeded);
        var metrics = new Dictionary<string, double>
        {
            ["robots"] = setup.Robots.Count,
            ["tasks"] = deliveries.Count,
            ["delivered"] = done.Count,
            ["cancelled"] = deliveries.Count(task => task.State == TaskState.Cancelled),
            ["deadlinesMet"] = done.Count(task => !task.Result!.Value.As<DeliveryResult>().Late),
            ["lostTasks"] = lost,
            ["collisions"] = run.Simulator.Collisions,
            ["deadlocks"] = longestStillS >= DeadlockS ? 1 : 0,
            ["longestStandstillS"] = longestStillS,
            ["flatBatteries"] = run.Simulator.LowestBatteryPercent > 0 ? 0 : 1,
            ["lowestBatteryPercent"] = Math.Round(run.Simulator.LowestBatteryPercent, 1),
            ["refusedPlans"] = run.Alarms.Count(alarm => alarm.Code == "unsafeRoutes"),
            ["faults"] = faults,
            ["kills"] = kills,
            ["distanceM"] = Math.Round(run.Simulator.DistanceM),
        };
        return new ScenarioOutcome(metrics, lost + run.Simulator.Collisions + metrics["deadlocks"] + metrics["flatBatteries"] == 0);

        bool IsAt(Vec2 place, Vec2? wanted) => place.DistanceTo(wanted!.Value) <= setup.Map.SeparationM;

        bool Happens(double perRobotHour) => random.NextDouble() < perRobotHour * setup.Robots.Count / 3600;

        void ToggleLane(bool reopenOnly)
        {
            if (closed is not null)
                run.Submit("openLane", new { lane = closed });
            closed = reopenOnly || closed is not null ? null : setup.Map.Site.Lanes[random.Next(setup.Map.Site.Lanes.Count)].Id;
            if (closed is not null)
                run.Submit("closeLane", new { lane = closed });
        }

        async Task DisturbAsync(int second)
        {
            if (Happens(options.TasksPerRobotHour))
                run.Submit("delivery", GeneratedWork.Delivery(stations, random));
            if (Happens(options.TasksPerRobotHour / 50)
                && run.Room.Tasks.Open.Where(task => task.Info.Type == "delivery").ToList() is [_, ..] open)
            {
                await open[random.Next(open.Count)].CancelAsync();
            }

            if (Happens(FaultsPerRobotHour))
            {
                var (type, longestS) = random.Next(12) switch { 0 => (SimulatedFaults.Breakdown, 240), 1 => (SimulatedFaults.LostLink, 90), _ => (SimulatedFaults.Delay, 20) };
                run.Simulator.Inject(new Fault { Type = type, RobotId = setup.Robots[random.Next(setup.Robots.Count)].Id, DurationS = random.Next(1, longestS) });
                faults++;
            }

            if (second >= endS * (kills + 1) / (options.Kills + 1) && kills < options.Kills)
            {
                kills++;
                await run.KillAsync(downS: random.Next(3) * random.NextDouble() * 10);
            }
        }
    }

    /// <param name="EnduranceS">Short, so that the chargers are contended for.</param>
    private sealed record Options(
        string Preset = "warehouse-30", int? Robots = null, double Hours = 8, double TasksPerRobotHour = 15, int Kills = 3,
        double EnduranceS = 4500);
}
