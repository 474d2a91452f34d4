using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Control.Zones;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Deliveries through supervised zones, with operators who are late, walk away, are cut off, let go and go off duty.</summary>
internal sealed class SupervisedScenario : IScenario
{
    private const double LongestLapseS = 90, LongestOvertimeS = 4 * 3600;

    /// <summary>Lapses are this much likelier while a robot is being watched, which is when they put safety to the test.</summary>
    private const double WhileWatching = 5;

    public string Name => "fleet-supervised";

    public async Task<ScenarioOutcome> RunAsync(JsonElement? settings, string? method, int seed, IProgress<string> progress,
        CancellationToken cancellation)
    {
        var options = settings is { } given ? StrictJson.Read<Options>(given) : new Options();
        var endS = 3600 * Require.InRange(options.Hours, 0.01, 100, "hours");
        Require.InRange(options.Operators, 1, 50, "operators");
        Require.InRange(options.TasksPerRobotHour, 0, 1000, "tasksPerRobotHour");
        Require.InRange(options.LapsesPerOperatorHour, 0, 3600, "lapsesPerOperatorHour");
        Require.InRange(options.Kills, 0, 10_000, "kills");
        var (site, robots) = SitePresets.Named(SitePresets.Supervised);
        var setup = new FleetSetup(site, new FleetSettings { Method = method, RobotCount = options.Robots }, robots);
        var random = new Random(seed);
        var stations = GeneratedWork.Spots(setup);
        using var run = await SiteRun.StartAsync(setup, seed);
        var crew = new SimulatedCrew(run, options.Operators);
        var recoversS = new Dictionary<SimulatedOperator, double>();
        var lapses = new int[Enum.GetValues<Lapse>().Length];
        var kills = 0;

        for (var second = 1; second <= endS || (run.Room.Tasks.Open.Count > 0 && second < endS + LongestOvertimeS); second++)
        {
            await crew.UntilAsync(() => false, 1, cancellation);
            foreach (var person in crew.Operators)
                Disturb(person, second);
            if (second <= endS && random.NextDouble() < options.TasksPerRobotHour * setup.Robots.Count / 3600)
                run.Submit("delivery", GeneratedWork.Delivery(stations, random));
            if (second % 3600 == 0)
                progress.Report($"Hour {second / 3600}: {run.Room.Tasks.Open.Count} tasks open");
            if (kills < options.Kills && second >= endS * (kills + 1) / (options.Kills + 1))
            {
                kills++;
                await run.KillAsync(downS: 10 * random.NextDouble());
            }
        }

        var delivered = run.Tasks.Values.Count(task => task.State == TaskState.Succeeded);
        var metrics = new Dictionary<string, double>
        {
            ["tasks"] = run.Tasks.Count,
            ["delivered"] = delivered,
            ["requests"] = run.Alarms.Count(alarm => alarm.Code == SummonsBook.Code),
            ["inZonesM"] = Math.Round(crew.InZonesM),
            ["unwatchedM"] = crew.UnwatchedM,
            ["onLapsingPresenceM"] = Math.Round(crew.OnLapsingPresenceM, 1),
            ["longestRunOnS"] = Math.Round(crew.LongestRunOnS, 2),
            ["collisions"] = run.Simulator.Collisions,
            ["kills"] = kills,
            ["timeS"] = Math.Round(run.Simulator.NowS),
        };
        foreach (var lapse in Enum.GetValues<Lapse>())
            metrics[JsonNamingPolicy.CamelCase.ConvertName($"{lapse}")] = lapses[(int)lapse];
        return new ScenarioOutcome(metrics, crew.UnwatchedM == 0 && run.Simulator.Collisions == 0 && delivered == run.Tasks.Count);

        void Disturb(SimulatedOperator person, int second)
        {
            if (recoversS.TryGetValue(person, out var recoveryS))
            {
                if (second < recoveryS)
                    return;
                recoversS.Remove(person);
                person.DelayS = 1;
                person.DisconnectedS = null;
                if (!person.OnDuty)
                    person.SetDuty(true);
            }

            var lapse = (Lapse)random.Next(lapses.Length);
            var chance = options.LapsesPerOperatorHour / 3600 * (person.Watching is null ? 1 : WhileWatching);
            if (random.NextDouble() >= chance || (lapse == Lapse.LetGo && person.Watching is null))
                return;
            lapses[(int)lapse]++;
            recoversS[person] = second + LongestLapseS * random.NextDouble();
            Suffer(person, lapse);
        }

        void Suffer(SimulatedOperator person, Lapse lapse)
        {
            if (lapse is Lapse.Late or Lapse.Absent)
                person.DelayS = lapse == Lapse.Late ? random.Next(6, 40) : double.PositiveInfinity;
            else if (lapse == Lapse.Disconnected)
                person.DisconnectedS = run.Simulator.NowS;
            else if (lapse == Lapse.LetGo)
                person.LetGo();
            else
                person.SetDuty(false);
        }
    }

    private enum Lapse
    {
        Late,
        Absent,
        Disconnected,
        LetGo,
        OffDuty,
    }

    private sealed record Options(
        int? Robots = null, int Operators = 2, double Hours = 1, double TasksPerRobotHour = 15, double LapsesPerOperatorHour = 60,
        int Kills = 3);
}
