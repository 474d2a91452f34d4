using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>Which attention requests are wanted; what is null does not narrow them.</summary>
public sealed record AttentionFilter(string[]? Installations = null, AttentionState? State = null)
{
    public bool? Active { get; init; }

    public string? AssignedTo { get; init; }

    public string? FloodId { get; init; }

    /// <summary>Let the newest request of a flood stand for the others in its state.</summary>
    public bool Grouped { get; init; }
}

/// <summary>How many requests of one installation and severity nobody has answered.</summary>
public sealed record OpenRequests(string InstallationId, Severity Severity, int Count);

/// <summary>Attention requests as controllers and the clock change them, and as everybody reads them.</summary>
public sealed class AttentionStore(Database database)
{
    private const int SmallestFlood = 5;
    private static readonly TimeSpan FloodWindow = TimeSpan.FromMinutes(1);

    /// <summary>Repeats of an event that come closer together than this are one occasion.</summary>
    private static readonly TimeSpan LongestBurst = TimeSpan.FromMinutes(1);

    public Task<Page<AttentionRequest>> ListAsync(AttentionFilter filter, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var installations = filter.Installations;
            var matching = context.Attention
                .Where(row => installations == null || installations.Contains(row.InstallationId))
                .Where(row => filter.State == null || row.State == filter.State)
                .Where(row => filter.Active == null || row.Active == filter.Active)
                .Where(row => filter.AssignedTo == null || row.AssignedTo == filter.AssignedTo)
                .Where(row => filter.FloodId == null || row.FloodId == filter.FloodId);
            var shown = !filter.Grouped ? matching : matching.Where(row => row.FloodId == null
                || !matching.Any(other => other.FloodId == row.FloodId && other.State == row.State && other.Number > row.Number));
            var found = await shown.NewestFirstAsync(page, AttentionLedger.Read, cancellation);
            return found with { Items = await WithFloodSizesAsync(context, found.Items, cancellation) };
        });

    /// <summary>With its history.</summary>
    public Task<AttentionRequest> GetAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
    {
        var request = await FindAsync(id, cancellation) ?? throw new NotFoundException("attention request", id);
        return (await WithFloodSizesAsync(context, [request], cancellation))[0] with
        {
            History = await context.AttentionNotes.Where(note => note.RequestId == id).OrderBy(note => note.Number)
                .Select(note => new AttentionNote(note.Time, note.Action, note.By, note.Text)).ToListAsync(cancellation),
        };
    });

    public Task<AttentionRequest?> FindAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
        await context.Attention.SingleOrDefaultAsync(row => row.Id == id, cancellation) is { } row ? AttentionLedger.Read(row) : null);

    public Task<List<OpenRequests>> CountOpenAsync(CancellationToken cancellation) => database.ReadAsync(context => context.Attention
        .Where(row => row.State == AttentionState.Open)
        .GroupBy(row => new { row.InstallationId, row.Severity })
        .Select(rows => new OpenRequests(rows.Key.InstallationId, rows.Key.Severity, rows.Count()))
        .ToListAsync(cancellation));

    /// <summary>Opens the shelved requests whose time is up.</summary>
    public async Task WakeShelvedAsync(CancellationToken cancellation)
    {
        var now = database.UtcNow;
        IQueryable<AttentionRow> Due(IQueryable<AttentionRow> rows) =>
            rows.Where(row => row.State == AttentionState.Shelved && row.ShelvedUntil <= now);

        if (!await database.ReadAsync(context => Due(context.Attention).AnyAsync(cancellation)))
            return;
        await AttentionLedger.WriteAsync(database, async ledger =>
        {
            var due = await Due(ledger.Requests).ToListAsync(cancellation);
            due.ForEach(row => ledger.Reopen(row, null, "Its time on the shelf is over."));
            return due.Count;
        });
    }

    /// <summary>The causes that an installation's controller has reported as present, and not as gone since.</summary>
    public Task<List<Cause>> ActiveCausesAsync(string installationId, CancellationToken cancellation) => database.ReadAsync(context =>
        context.Attention
            .Where(row => row.Active && row.InstallationId == installationId)
            .Select(row => new Cause(row.Code, row.RobotId))
            .ToListAsync(cancellation));

    internal Task RaiseAsync(string installationId, AttentionRaised raised) => AttentionLedger.WriteAsync(database, async ledger =>
    {
        var (alarm, active) = raised;
        var row = await RequestForAsync(ledger, installationId, alarm, active) ?? await AddAsync(ledger, installationId, alarm);
        row.Message = alarm.Message;
        row.Advice = alarm.Advice;

        // A cause that a restarted controller finds again has not come up again: it never went.
        var foundAgain = active && row.Count > 0 && !raised.Spread;

        // A request that a release without conditions left open says nothing of whether its cause has lasted since.
        var hasReturned = row.Count > 0 && (active ? !row.Active || raised.Spread : ledger.Now - row.LastRaisedAt > LongestBurst);
        if (!foundAgain)
        {
            row.TaskId = alarm.TaskId;
            row.LastRaisedAt = ledger.Now;
            row.Count++;
        }

        row.Active |= active;
        var worse = alarm.Severity > row.Severity;
        if (worse)
        {
            // A flood is of one severity, so that none of its requests is worse than the one that stands for it.
            row.Severity = alarm.Severity;
            row.FloodId = null;
        }

        // Whoever was paged the first time is paged again. Its time open still counts, so that the chain of escalation goes on.
        if (row.State == AttentionState.Open && (worse || hasReturned))
            row.Round++;

        if (worse && row.State != AttentionState.Open)
            ledger.Reopen(row, null, "It has become more severe.");
        else if (raised.Spread && row.State is AttentionState.Acknowledged or AttentionState.Resolved)
            ledger.Reopen(row, null, "It has spread.");
        else
            ledger.Announce(row);
        return row;
    });

    internal Task WithdrawAsync(string installationId, Cause cause, string why) => AttentionLedger.WriteAsync(database, async ledger =>
    {
        var rows = await OfCause(ledger, installationId, cause)
            .Where(row => row.Active || row.State != AttentionState.Resolved)
            .ToListAsync();
        foreach (var row in rows)
        {
            row.Active = false;
            if (row.State == AttentionState.Resolved)
                ledger.Note(row, "ended", null, why);
            else
                ledger.Resolve(row, null, why);
        }

        return rows.Count;
    });

    internal static async Task<IReadOnlyList<AttentionRequest>> WithFloodSizesAsync(
        SwarmdeckContext context, IReadOnlyList<AttentionRequest> requests, CancellationToken cancellation)
    {
        var floods = requests.Select(request => request.FloodId).OfType<string>().Distinct().ToList();
        if (floods.Count == 0)
            return requests;
        var sizes = await context.Attention.Where(row => floods.Contains(row.FloodId!))
            .GroupBy(row => new { row.FloodId, row.State }, (key, rows) => new { key.FloodId, key.State, Size = rows.Count() })
            .ToDictionaryAsync(flood => (flood.FloodId, flood.State), flood => (int?)flood.Size, cancellation);
        return [.. requests.Select(request => request with { FloodSize = sizes.GetValueOrDefault((request.FloodId, request.State)) })];
    }

    private static IQueryable<AttentionRow> OfCause(AttentionLedger ledger, string installationId, Cause cause) =>
        ledger.Requests.Where(row => row.InstallationId == installationId && row.Code == cause.Code && row.RobotId == cause.RobotId);

    /// <summary>
    /// The request that an alarm adds to, if any. A cause keeps its request while it lasts, whatever people do with that; an event joins
    /// one only until somebody has answered it.
    /// </summary>
    private static Task<AttentionRow?> RequestForAsync(AttentionLedger ledger, string installationId, Alarm alarm, bool active)
    {
        if (alarm.For is { } call)
            return ledger.Requests.SingleOrDefaultAsync(row => row.Id == call.RequestId);

        return OfCause(ledger, installationId, alarm.Cause)
            .Where(row => !row.Personal)
            .Where(row => (active && row.Active) || row.State == AttentionState.Open || row.State == AttentionState.Shelved)
            .OrderByDescending(row => row.Number)
            .FirstOrDefaultAsync();
    }

    private static async Task<AttentionRow> AddAsync(AttentionLedger ledger, string installationId, Alarm alarm) =>
        ledger.Requests.Add(new()
        {
            Id = alarm.For?.RequestId ?? Guid.NewGuid().ToString("N"),
            InstallationId = installationId,
            RobotId = alarm.RobotId,
            Severity = alarm.Severity,
            Code = alarm.Code,
            Message = alarm.Message,
            Advice = alarm.Advice,
            Personal = alarm.For is not null,
            AssignedTo = alarm.For?.Person,
            FloodId = alarm.For is null ? await FloodForAsync(ledger, installationId, alarm) : null,
            RaisedAt = ledger.Now,
            OpenedAt = ledger.Now,
        }).Entity;

    /// <summary>The flood that a new request joins or completes, if any. It takes the id of its first request.</summary>
    private static async Task<string?> FloodForAsync(AttentionLedger ledger, string installationId, Alarm alarm)
    {
        var since = ledger.Now - FloodWindow;
        var alike = await ledger.Requests
            .Where(row => row.InstallationId == installationId && row.Code == alarm.Code && row.Severity == alarm.Severity)
            .Where(row => row.State == AttentionState.Open && !row.Personal && row.RaisedAt >= since)
            .OrderByDescending(row => row.Number).Take(SmallestFlood - 1).ToListAsync();
        if (alike.Find(row => row.FloodId is not null) is { } member)
            return member.FloodId;
        if (alike.Count < SmallestFlood - 1)
            return null;
        alike.ForEach(row => row.FloodId = alike[^1].Id);
        return alike[^1].Id;
    }
}
