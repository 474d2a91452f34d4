using Swarmdeck.Core.Storing;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The routes that were prepared for fields, one document for each field.</summary>
/// <typeparam name="TStored">The kind's own form of that document.</typeparam>
public sealed class RouteBook<TStored>(IInstallationStore store)
    where TStored : class
{
    /// <summary>Null if there is no field, or nothing was prepared for it.</summary>
    public async Task<TStored?> FindAsync(string? fieldId, CancellationToken cancellation)
    {
        if (fieldId is null)
            return null;
        if (!ProgrammeFieldIds.IsOne(fieldId))
            return await store.RecallAsync<TStored>(DocumentOf(fieldId), cancellation);

        var shared = await store.RecallAsync<Shared>(SharedDocumentOf(fieldId), cancellation);
        return shared?.FieldId == fieldId ? shared.Routes : null;
    }

    public void Keep(string fieldId, TStored routes)
    {
        if (ProgrammeFieldIds.IsOne(fieldId))
            store.Keep(SharedDocumentOf(fieldId), new Shared(fieldId, routes));
        else
            store.Keep(DocumentOf(fieldId), routes);
    }

    private static string DocumentOf(string fieldId) => $"routes/{fieldId}";

    /// <summary>A programme has thousands of fields that are each configured once, so those take turns in sixteen documents.</summary>
    private static string SharedDocumentOf(string fieldId) => $"programme-routes/{fieldId[^1]}";

    private sealed record Shared(string FieldId, TStored Routes);
}

/// <summary>The ids of the fields that are made from programmes. Each ends in a random hexadecimal digit.</summary>
public static class ProgrammeFieldIds
{
    private const string Prefix = "chosen-";

    public static string New() => $"{Prefix}{Guid.NewGuid():N}";

    internal static bool IsOne(string fieldId) => fieldId.StartsWith(Prefix, StringComparison.Ordinal);
}
