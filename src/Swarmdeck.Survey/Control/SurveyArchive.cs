using System.Security.Cryptography;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Survey.Control;

/// <summary>The leaks that no survey has ruled out since they were suspected.</summary>
/// <param name="TaskId">The survey that last suspected one.</param>
internal sealed record StandingLeaks(IReadOnlyList<SuspectedLeak> Leaks, string? TaskId = null);

/// <summary>What an installation's surveys have stored: their readings, the blockages and leaks found, and the last map.</summary>
internal sealed class SurveyArchive(IInstallationStore store)
{
    /// <summary>Each reading rewrites only its own page, so this trades the size of a write against the number of reads.</summary>
    private const int PageReadings = 32;

    /// <summary>An upload's id is this many hexadecimal digits of its hash: short enough to type, and too long to clash.</summary>
    private const int IdDigits = 16;

    private const string BlockagesName = "survey/blockages";
    private const string LeaksName = "survey/leaks";
    private const string LastSceneName = "survey/last";

    public async Task<List<SurveyReading>> ReadingsAsync(string taskId, CancellationToken cancellation)
    {
        var readings = new List<SurveyReading>();
        while (true)
        {
            var name = PageName(taskId, readings.Count / PageReadings);
            var page = await store.RecallAsync<List<SurveyReading>>(name, cancellation) ?? [];
            readings.AddRange(page);
            if (page.Count != PageReadings)
                return readings;
        }
    }

    /// <summary>The readings of a survey that a user has named.</summary>
    /// <param name="key">The key of the request that names it.</param>
    public async Task<List<SurveyReading>> RequireReadingsAsync(string taskId, string key, CancellationToken cancellation)
    {
        var readings = await ReadingsAsync(taskId, cancellation);
        if (readings.Count == 0)
            throw new InputException($"{key}: this installation has no readings of a survey '{taskId}'.");
        return readings;
    }

    /// <summary>Stores the last of a survey's readings.</summary>
    public void KeepNewest(string taskId, List<SurveyReading> readings)
    {
        var page = (readings.Count - 1) / PageReadings;
        store.Keep(PageName(taskId, page), readings[(page * PageReadings)..]);
    }

    public async Task<IReadOnlyList<Segment>> BlockagesAsync(CancellationToken cancellation) =>
        await store.RecallAsync<List<Segment>>(BlockagesName, cancellation) ?? [];

    public void KeepBlockages(IReadOnlyList<Segment> blocked) => store.Keep(BlockagesName, blocked);

    /// <summary>A store from before these were kept apart has them only in its last map.</summary>
    public async Task<StandingLeaks> LeaksAsync(CancellationToken cancellation)
    {
        if (await store.RecallAsync<StandingLeaks>(LeaksName, cancellation) is { } kept)
            return kept;

        var lastScene = await LastSceneAsync(cancellation);
        return new StandingLeaks(lastScene?.Leaks ?? []);
    }

    public void KeepLeaks(StandingLeaks leaks) => store.Keep(LeaksName, leaks);

    public Task<SurveyScene?> LastSceneAsync(CancellationToken cancellation) => store.RecallAsync<SurveyScene>(LastSceneName, cancellation);

    public void KeepLastScene(SurveyScene scene) => store.Keep(LastSceneName, scene);

    /// <returns>The id by which tasks can name the file.</returns>
    public async Task<string> KeepUploadAsync(byte[] file, CancellationToken cancellation)
    {
        var id = Convert.ToHexStringLower(SHA256.HashData(file))[..IdDigits];
        await store.WriteAsync(new DocumentWritten(UploadName(id), file)).WaitAsync(cancellation);
        return id;
    }

    public async Task<byte[]> RequireUploadAsync(string id, CancellationToken cancellation) =>
        await store.FindDocumentAsync(UploadName(id), cancellation)
            ?? throw new InputException($"uploadId: this installation has no upload '{id}'. Send the file as readingsBase64.");

    private static string UploadName(string id) => $"survey/upload-{id}";

    private static string PageName(string taskId, int page) => $"survey/{taskId}/{page}";
}
