using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Survey.Control;

/// <summary>The stored readings of an installation's surveys, and the blockages that they met.</summary>
internal sealed class SurveyLog(IInstallationStore store)
{
    /// <summary>Each reading rewrites only its own page.</summary>
    private const int PageReadings = 32;

    private const string BlockagesName = "survey/blockages";

    public async Task<List<SurveyReading>> ReadingsAsync(string taskId, CancellationToken cancellation)
    {
        var readings = new List<SurveyReading>();
        for (var page = 0; readings.Count == page * PageReadings; page++)
            readings.AddRange(await store.RecallAsync<List<SurveyReading>>(PageName(taskId, page), cancellation) ?? []);
        return readings;
    }

    /// <summary>The readings of a survey that a user has named.</summary>
    public async Task<List<SurveyReading>> RequireAsync(string taskId, string key, CancellationToken cancellation) =>
        await ReadingsAsync(Require.Text(taskId, 100, key), cancellation) is [_, ..] readings
            ? readings
            : throw new InputException($"{key}: this installation has no readings of a survey '{taskId}'.");

    /// <summary>Stores the last of a survey's readings.</summary>
    public void KeepNewest(string taskId, List<SurveyReading> readings)
    {
        var page = (readings.Count - 1) / PageReadings;
        store.Keep(PageName(taskId, page), readings[(page * PageReadings)..]);
    }

    public async Task<IReadOnlyList<Segment>> BlockagesAsync(CancellationToken cancellation) =>
        await store.RecallAsync<List<Segment>>(BlockagesName, cancellation) ?? [];

    public void KeepBlockages(IReadOnlyList<Segment> blocked) => store.Keep(BlockagesName, blocked);

    private static string PageName(string taskId, int page) => $"survey/{taskId}/{page}";
}
