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
            var after = page.Number ?? 0;
            var rows = await context.Events
                .Where(row => row.Number > after && (installations == null || installations.Contains(row.InstallationId)))
                .OrderBy(row => row.Number)
                .Take(page.Size)
                .ToListAsync(cancellation);
            return new Page<LiveEvent>(
                [.. rows.Select(Read)],
                (rows.LastOrDefault()?.Number ?? after).ToString(CultureInfo.InvariantCulture));
        });

    /// <summary>The cursor after which only new events come.</summary>
    public Task<string> PresentAsync(CancellationToken cancellation) => database.ReadAsync(async context =>
        (await context.Events.MaxAsync(row => (long?)row.Number, cancellation) ?? 0).ToString(CultureInfo.InvariantCulture));

    internal static LiveEvent Read(EventRow row) =>
        new(row.Cursor(), row.Time, row.Type, row.InstallationId, row.SubjectId, row.State, row.Detail);

    internal static string NameOf(Enum state) => JsonNamingPolicy.CamelCase.ConvertName(state.ToString());

    internal static EventRow OfInstallation(string id, string state, string? detail, DateTime time) =>
        Of("installation", id, id, state, detail, time);

    internal static EventRow Of(string type, string installationId, string subjectId, string state, string? detail, DateTime time) =>
        new() { Type = type, InstallationId = installationId, SubjectId = subjectId, State = state, Detail = detail, Time = time };
}
