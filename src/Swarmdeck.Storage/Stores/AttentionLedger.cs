using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>
/// One transaction on attention requests. Each change leaves an event and, unless it is only a repeat, a line of history.
/// </summary>
internal sealed class AttentionLedger(SwarmdeckContext context, DateTime now)
{
    public DbSet<AttentionRow> Requests => context.Attention;

    public DbSet<AttentionNoteRow> Notes => context.AttentionNotes;

    public DateTime Now => now;

    /// <summary>Where another server changed a row first, the change is decided again on what that one stored.</summary>
    public static async Task<T> WriteAsync<T>(Database database, Func<AttentionLedger, Task<T>> change)
    {
        while (true)
        {
            try
            {
                return await database.WriteAsync(context => change(new AttentionLedger(context, database.UtcNow)));
            }
            catch (DbUpdateConcurrencyException)
            {
                // Each such failure is another writer's success, so this ends.
            }
        }
    }

    public static AttentionRequest Read(AttentionRow row) => new()
    {
        Id = row.Id,
        InstallationId = row.InstallationId,
        RobotId = row.RobotId,
        TaskId = row.TaskId,
        Severity = row.Severity,
        Code = row.Code,
        Message = row.Message,
        Advice = row.Advice,
        State = row.State,
        Active = row.Active,
        Count = row.Count,
        FloodId = row.FloodId,
        Personal = row.Personal,
        AssignedTo = row.AssignedTo,
        RaisedAt = row.RaisedAt,
        LastRaisedAt = row.LastRaisedAt,
        OpenedAt = row.OpenedAt,
        AcknowledgedAt = row.AcknowledgedAt,
        AcknowledgedBy = row.AcknowledgedBy,
        ShelvedUntil = row.ShelvedUntil,
        ResolvedAt = row.ResolvedAt,
        ResolvedBy = row.ResolvedBy,
    };

    public void Announce(AttentionRow row)
    {
        row.Version++;
        context.Add(EventStore.Of("attention", row.InstallationId, row.Id, EventStore.NameOf(row.State), row.Message, now));
    }

    public void Note(AttentionRow row, string action, string? by, string? text = null)
    {
        context.Add(new AttentionNoteRow { RequestId = row.Id, Time = now, Action = action, By = by, Text = text });
        Announce(row);
    }

    public void Reopen(AttentionRow row, string? by, string why)
    {
        row.State = AttentionState.Open;
        row.OpenedAt = now;
        row.ShelvedUntil = null;
        row.AcknowledgedAt = null;
        row.AcknowledgedBy = null;
        row.ResolvedAt = null;
        row.ResolvedBy = null;
        row.Round++;
        Note(row, "reopened", by, why);
    }

    /// <param name="by">Null where the controller withdraws it.</param>
    public void Resolve(AttentionRow row, string? by, string? text)
    {
        row.State = AttentionState.Resolved;
        row.ResolvedAt = now;
        row.ResolvedBy = by;
        row.ShelvedUntil = null;
        Note(row, by is null ? "withdrawn" : "resolved", by, text);
    }
}
