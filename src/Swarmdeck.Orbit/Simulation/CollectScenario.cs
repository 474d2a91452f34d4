using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Control;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>
/// One <c>collect</c> task in closed loop, judged from the simulator's truth. A scenario file has the keys of the settings, and
/// <c>profile</c>.
/// </summary>
internal sealed class CollectScenario(IKind kind, string preset) : IScenario
{
    private const string ProfileKey = "profile";

    public string Name => $"orbit-{preset}";

    public async Task<ScenarioOutcome> RunAsync(JsonElement? settings, string? method, int seed, IProgress<string> progress,
        CancellationToken cancellation)
    {
        (settings, var profile) = WithoutProfile(settings);

        // Read here first, so that an error names its key as the scenario file has it.
        var read = settings is { } given ? StrictJson.Read<OrbitSettings>(given) : new OrbitSettings();
        SettingsRules.Check(read, at: "");

        var driver = new DriverSpec { Seed = seed, Profile = profile };
        var spec = new InstallationSpec { Id = "scenario", Kind = kind.Info.Name, Preset = preset, Settings = settings, Driver = driver };
        await using var rehearsal = new Rehearsal(kind, spec);
        var task = await rehearsal.SubmitAsync(OrbitTasks.Collect.Body(new CollectRequest { Method = method }));
        rehearsal.Store.Written += change =>
        {
            if (change is AttentionRaised { Alarm: var alarm })
                progress.Report(alarm.Message);

            // A collector that is lost waits for a person, and a scenario has none.
            if (change is AttentionRaised { Alarm.Code: Alarms.CollectorLost })
                task.CancelAsync();
        };

        var ended = await rehearsal.FinishAsync(task, cancellation);
        progress.Report(ended.Detail ?? "");
        var result = OrbitTasks.Collect.ResultOf(ended) ?? new CollectResult();
        var truth = await ((OrbitController)rehearsal.Controller).TruthAsync(cancellation);
        var metrics = new Dictionary<string, double>
        {
            ["targets"] = truth.Targets,
            ["captured"] = truth.Captured,
            ["delivered"] = truth.Delivered,
            ["cost"] = Math.Round(truth.Cost, 2),
            ["collisions"] = truth.Collisions,
            ["obstacles"] = truth.Obstacles,
            ["plannedCost"] = result.PlannedCost,
            ["durationS"] = result.DurationS,
            ["horizonS"] = read.HorizonS,
            ["replans"] = result.Replans,
            ["missedGrabs"] = result.MissedGrabs,
            ["closePasses"] = result.ClosePasses,
        };
        if (truth.NearestObstacleM is { } nearestM)
            metrics["nearestObstacleM"] = Math.Round(nearestM);
        var passed = ended.State == TaskState.Succeeded && truth.Collisions == 0 && truth.Delivered == truth.Targets;
        return new ScenarioOutcome(metrics, passed);
    }

    private static (JsonElement? Settings, string? Profile) WithoutProfile(JsonElement? file)
    {
        if (file is not { ValueKind: JsonValueKind.Object } given || !given.TryGetProperty(ProfileKey, out var named))
            return (file, null);

        var profile = Spelling.Pick(
            ProfileKey, StrictJson.Read<string>(named, ProfileKey), [DriverSpec.Ideal, DriverSpec.Rough], name => name);
        var others = given.EnumerateObject().Where(key => key.Name != ProfileKey).ToDictionary(key => key.Name, key => key.Value);
        return (WireJson.ToElement(others), profile);
    }
}
