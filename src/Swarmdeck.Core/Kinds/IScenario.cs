using System.Text.Json;

namespace Swarmdeck.Core.Kinds;

/// <summary>A closed-loop run on the simulator, as fast as it will go.</summary>
public interface IScenario
{
    string Name { get; }

    /// <param name="settings">From a scenario file; without them, the built-in scenario.</param>
    Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation);
}

/// <summary>Figures from the simulator's truth, and whether the run was both safe and complete.</summary>
public sealed record ScenarioOutcome(IReadOnlyDictionary<string, double> Metrics, bool Succeeded)
{
    /// <summary>What else is needed to check the figures, such as a log.</summary>
    public JsonElement? Details { get; init; }
}
