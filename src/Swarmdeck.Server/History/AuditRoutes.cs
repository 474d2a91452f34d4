using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.History;

internal static class AuditRoutes
{
    private static readonly object?[] Header = ["time", "who", "sentence", "installationId", "status", "action", "tokenName", "address"];

    public static RouteGroupBuilder MapAudit(this RouteGroupBuilder api)
    {
        api.MapGet("/audit", ListAsync).NeedsAnywhere(Role.Administrator).WithTags("People")
            .Named("listAudit", "Lists who did what, newest first, where the caller is an administrator.");
        api.MapGet("/audit.csv", Export).NeedsAnywhere(Role.Administrator).WithTags("People").WithMetadata(CsvDownload.Metadata)
            .Named("exportAudit", "Gives all the entries that a list would as a table, newest first.");
        return api;
    }

    private static Task<Page<AuditEntry>> ListAsync(
        string? installationId, string? who, string? search, string? cursor, int? limit,
        Caller caller, AuditStore audit, AuditSentences sentences, CancellationToken cancellation) =>
        Search(installationId, who, search, caller, audit, sentences, cancellation).PageAsync(cursor, limit);

    private static PushStreamHttpResult Export(
        string? installationId, string? who, string? search,
        Caller caller, AuditStore audit, AuditSentences sentences, CancellationToken cancellation)
    {
        var found = Search(installationId, who, search, caller, audit, sentences, cancellation).AllAsync(cancellation);
        return CsvDownload.Of("audit", Header, found.Select(RowOf));
    }

    private static object?[] RowOf(AuditEntry entry) =>
        [entry.Time, entry.Who, entry.Sentence, entry.InstallationId, entry.Status, entry.Action, entry.TokenName, entry.Address];

    private static ListSearch<AuditEntry> Search(
        string? installationId, string? who, string? search, Caller caller, AuditStore audit, AuditSentences sentences,
        CancellationToken cancellation)
    {
        var installations = caller.Sees(installationId, Role.Administrator);
        return new(ReadAsync, entry => $"{entry.Sentence} {entry.TokenName} {entry.Address}", search);

        async Task<Page<AuditEntry>> ReadAsync(PageRequest wanted)
        {
            var page = await audit.ListAsync(installations, who is "" ? null : who, wanted, cancellation);
            return page with { Items = await sentences.AddToAsync(page.Items, cancellation) };
        }
    }
}
