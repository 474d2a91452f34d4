using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Arms.Control;

/// <summary>A field's targets, shared among exposures that its configurations take in turn.</summary>
/// <param name="Exposures">For each, the robots' ids by target id.</param>
/// <param name="Next">The one that the next configuration takes, from 0.</param>
internal sealed record ExposureSeries(IReadOnlyList<Dictionary<string, string>> Exposures, int Next)
{
    /// <summary>Null if the field has none.</summary>
    public static async Task<ExposureSeries?> FindAsync(IInstallationStore store, string fieldId, CancellationToken cancellation)
    {
        var series = await store.RecallAsync<ExposureSeries>(DocumentOf(fieldId), cancellation);
        return series?.Exposures.Count > 0 ? series : null;
    }

    /// <summary>The field has been configured, so its series, if it has one, moves on. After the last exposure comes the first.</summary>
    /// <returns>Whether it has one.</returns>
    public static async Task<bool> AdvanceAsync(IInstallationStore store, string fieldId, CancellationToken cancellation)
    {
        if (await FindAsync(store, fieldId, cancellation) is not { } series)
            return false;

        var advanced = series with { Next = (series.Next + 1) % series.Exposures.Count };
        await advanced.WriteAsync(store, fieldId);
        return true;
    }

    /// <summary>The targets that belong to other exposures and not to the next.</summary>
    public HashSet<string> TargetsElsewhere() => [.. Exposures.SelectMany(seats => seats.Keys).Except(Exposures[Next].Keys)];

    /// <summary>To be awaited, because the next task may read it at once.</summary>
    public Task WriteAsync(IInstallationStore store, string fieldId) =>
        store.WriteAsync(new DocumentWritten(DocumentOf(fieldId), JsonSerializer.SerializeToUtf8Bytes(this, WireJson.Options)));

    private static string DocumentOf(string fieldId) => $"exposures/{fieldId}";
}
