using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed class FieldStore(Database database)
{
    /// <summary>Stores a field, unless one has its id already, and gives the stored one without its targets.</summary>
    public Task<Field> AddAsync(Field field)
    {
        var summary = field with { Targets = null, TargetCount = field.Targets?.Count ?? 0, CreatedAt = database.UtcNow };
        var row = new FieldRow
        {
            Id = field.Id,
            SummaryJson = JsonColumn.Write(summary),
            TargetsJson = JsonColumn.Write(field.Targets ?? []),
        };
        return database.WriteAsync(async context =>
        {
            var stored = await context.Fields.Where(other => other.Id == field.Id).Select(other => other.SummaryJson)
                .SingleOrDefaultAsync();
            if (stored is null)
                context.Add(row);
            return stored is null ? summary : JsonColumn.Read<Field>(stored);
        });
    }

    public Task<Field?> FindAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
        await context.Fields.SingleOrDefaultAsync(field => field.Id == id, cancellation) is { } row
            ? JsonColumn.Read<Field>(row.SummaryJson) with { Targets = JsonColumn.Read<List<Target>>(row.TargetsJson) }
            : null);

    public Task<Page<Field>> ListAsync(PageRequest page, CancellationToken cancellation) => database.ReadAsync(context => context.Fields
        .Select(row => new FieldRow { Number = row.Number, Id = row.Id, SummaryJson = row.SummaryJson, TargetsJson = "" })
        .NewestFirstAsync(page, row => JsonColumn.Read<Field>(row.SummaryJson), cancellation));

    public Task<bool> RemoveAsync(string id) =>
        database.WriteAsync(async context => await context.Fields.Where(row => row.Id == id).ExecuteDeleteAsync() > 0);
}
