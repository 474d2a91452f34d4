using System.Globalization;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>The log that clients follow and catch up from. The other stores add to it in the same transaction as the change.</summary>
public sealed class EventStore(Database database)
{
    /// <summary>What followed the cursor, oldest first. The page's own cursor is always set, for the next call.</summary>
    public Task<Page<LiveEvent>> AfterAsync(string[]? installations, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            // Read first, so that the page cannot lack an event that is older than this one.
            var newest = await NewestAsync(context, cancellation);
            var gap = page.Number is { } cursor && !await FollowsOnAsync(context, cursor, cancellation);

            // Nothing tells where a cursor from beyond the end parted from this store's history.
            var after = page.Number <= newest ? page.Number.Value : 0;
            var rows = await context.Events
                .Where(row => row.Number > after && (installations == null || installations.Contains(row.InstallationId)))
                .OrderBy(row => row.Number)
                .Take(page.Size)
                .ToListAsync(cancellation);

            // The cursor also moves past other installations' events, or that of a quiet one would grow older than retention.
            var last = rows.LastOrDefault()?.Number ?? 0;
            var next = rows.Count == page.Size ? last : Math.Max(last, newest);
            return new Page<LiveEvent>([.. rows.Select(Read)], next.ToString(CultureInfo.InvariantCulture)) { Gap = gap };
        });

    /// <summary>The cursor after which only new events come.</summary>
    public Task<string> PresentAsync(CancellationToken cancellation) => database.ReadAsync(async context =>
        (await NewestAsync(context, cancellation)).ToString(CultureInfo.InvariantCulture));

    internal static LiveEvent Read(EventRow row) =>
        new(row.Cursor(), row.Time, row.Type, row.InstallationId, row.SubjectId, row.State, row.Detail);

    internal static string NameOf(Enum state) => JsonNamingPolicy.CamelCase.ConvertName(state.ToString());

    internal static EventRow OfInstallation(string id, string state, string? detail, DateTime time) =>
        Of("installation", id, id, state, detail, time);

    internal static EventRow Of(string type, string installationId, string subjectId, string state, string? detail, DateTime time) =>
        new() { Type = type, InstallationId = installationId, SubjectId = subjectId, State = state, Detail = detail, Time = time };

    private static async Task<long> NewestAsync(SwarmdeckContext context, CancellationToken cancellation) =>
        await context.Events.MaxAsync(row => (long?)row.Number, cancellation) ?? 0;

    /// <summary>
    /// Every cursor that was given out is an event's number, or 0. Retention takes the oldest events, and a restore leaves the numbers
    /// that were lost with it unused, so a cursor is sound if its event is still here, or was the last to go.
    /// </summary>
    private static async Task<bool> FollowsOnAsync(SwarmdeckContext context, long cursor, CancellationToken cancellation) =>
        await context.Events.AnyAsync(row => row.Number == cursor, cancellation)
        || (await context.Events.MinAsync(row => (long?)row.Number, cancellation) ?? 1) - 1 == cursor;
}
