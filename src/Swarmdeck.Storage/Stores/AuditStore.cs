using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>Who did what. Entries outlive the people and installations that they name.</summary>
public sealed class AuditStore(Database database)
{
    public Task AddAsync(AuditEntry entry) => database.AddAsync(new AuditRow
    {
        Time = entry.Time,
        Who = entry.Who,
        TokenName = entry.TokenName,
        Action = entry.Action,
        Status = entry.Status,
        InstallationId = entry.InstallationId,
        Detail = entry.Detail,
        Address = entry.Address,
    });

    /// <param name="installations">Null for all, with the entries that concern none.</param>
    public Task<Page<AuditEntry>> ListAsync(string[]? installations, string? who, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => context.Audit
            .Where(row => (installations == null || installations.Contains(row.InstallationId!)) && (who == null || row.Who == who))
            .NewestFirstAsync(page, Read, cancellation));

    private static AuditEntry Read(AuditRow row) => new(row.Time, row.Who, row.Action, row.Status)
    {
        TokenName = row.TokenName,
        InstallationId = row.InstallationId,
        Detail = row.Detail,
        Address = row.Address,
    };
}
