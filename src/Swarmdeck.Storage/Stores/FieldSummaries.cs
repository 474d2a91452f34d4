using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>Reads fields by id without their targets.</summary>
public sealed class FieldSummaries(Database database)
{
    /// <summary>Those that are stored, in no order.</summary>
    public Task<List<Field>> OfAsync(IReadOnlyCollection<string> ids, CancellationToken cancellation) =>
        database.ReadAsync(context => OfAsync(context, ids, cancellation));

    internal static async Task<List<Field>> OfAsync(
        SwarmdeckContext context, IReadOnlyCollection<string> ids, CancellationToken cancellation)
    {
        var summaries = await context.Fields.Where(row => ids.Contains(row.Id)).Select(row => row.SummaryJson).ToListAsync(cancellation);
        return summaries.ConvertAll(JsonColumn.Read<Field>);
    }
}
