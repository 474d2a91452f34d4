using Swarmdeck.Core.Storing;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The routes that were prepared for fields, one document for each field.</summary>
/// <typeparam name="TStored">The kind's own form of that document.</typeparam>
public sealed class RouteBook<TStored>(IInstallationStore store)
    where TStored : class
{
    /// <summary>Null if there is no field, or nothing was prepared for it.</summary>
    public async Task<TStored?> FindAsync(string? fieldId, CancellationToken cancellation) =>
        fieldId is null ? null : await store.RecallAsync<TStored>(DocumentOf(fieldId), cancellation);

    public void Keep(string fieldId, TStored routes) => store.Keep(DocumentOf(fieldId), routes);

    private static string DocumentOf(string fieldId) => $"routes/{fieldId}";
}
