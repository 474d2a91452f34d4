using System.Reflection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>
/// Deletes old history. Every table with a <c>Time</c> column is history, unless its rows go with a parent other than an installation;
/// the tables that need more care are named here.
/// </summary>
public sealed class Retention(Database database)
{
    private const string Time = nameof(EventRow.Time);

    /// <summary>Small enough that a write which waits its turn behind one batch is not noticed.</summary>
    private const int BatchRows = 500;

    private static readonly MethodInfo PruneByTime =
        typeof(Retention).GetMethod(nameof(PruneByTimeAsync), BindingFlags.NonPublic | BindingFlags.Instance)!;

    /// <summary>Gives the number of rows deleted, not counting those that went with them.</summary>
    public async Task<long> PruneAsync(DateTime before, CancellationToken cancellation)
    {
        var deleted = await DeleteAsync(context => context.Tasks.Where(row => row.FinishedAt < before), cancellation)
            + await DeleteAsync(context => context.Replies.Where(row => row.CreatedAt < before), cancellation)
            + await DeleteAsync(context => context.Attention.Where(row => !row.Active && row.LastRaisedAt < before
                && (row.State == AttentionState.Resolved ? row.ResolvedAt < before
                    : row.State == AttentionState.Acknowledged && row.AcknowledgedAt < before)), cancellation)

            // While its request is open, a delivery is what keeps the webhook from being told again.
            + await DeleteAsync(context => context.Deliveries.Where(row => row.CreatedAt < before && row.State != DeliveryState.Pending
                && !context.Attention.Any(open => open.State == AttentionState.Open && (open.FloodId ?? open.Id) == row.Subject)),
                    cancellation)

            // The newest calibration of each robot is in use, however old it is.
            + await DeleteAsync(context => context.Calibrations.Where(row => row.Time < before && context.Calibrations.Any(newer =>
                newer.InstallationId == row.InstallationId && newer.Type == row.Type && newer.RobotId == row.RobotId
                && newer.Number > row.Number)), cancellation);

        // The newest event stays, so that the cursor of a client that has missed nothing is still good.
        deleted += await DeleteAsync(
            context =>
                context.Events.Where(row => row.Time < before && row.Number < context.Events.Max(last => last.Number)), cancellation);

        await using var model = database.Open();
        foreach (var table in model.Model.GetEntityTypes().Where(IsPlainHistory))
            deleted += await (Task<long>)PruneByTime.MakeGenericMethod(table.ClrType).Invoke(this, [before, cancellation])!;
        return deleted;
    }

    private static bool IsPlainHistory(IEntityType table) =>
        table.FindProperty(Time) is not null && table.ClrType != typeof(CalibrationRow) && table.ClrType != typeof(EventRow)
        && table.GetForeignKeys().All(key => !key.IsRequired || key.PrincipalEntityType.ClrType == typeof(InstallationRow));

    private Task<long> PruneByTimeAsync<TRow>(DateTime before, CancellationToken cancellation)
        where TRow : class =>
            DeleteAsync(context => context.Set<TRow>().Where(row => EF.Property<DateTime?>(row, Time) < before), cancellation);

    private async Task<long> DeleteAsync<TRow>(Func<SwarmdeckContext, IQueryable<TRow>> old, CancellationToken cancellation)
    {
        // Finding nothing may mean reading the whole table, which is done out of the writers' way.
        var deleted = 0L;
        while (await database.ReadAsync(context => old(context).Take(BatchRows).CountAsync(cancellation)) is > 0 and var found)
            deleted += await database.WriteAsync(context => old(context).Take(found).ExecuteDeleteAsync(cancellation));
        return deleted;
    }
}
