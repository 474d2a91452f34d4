using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>
/// A person's hand on one request or, with <paramref name="WholeFlood"/>, on all of its flood that are in the same state.
/// </summary>
public sealed record Handling(string RequestId, string Person, bool WholeFlood = false);

/// <summary>What people do with attention requests.</summary>
public sealed class AttentionActions(Database database)
{
    private const int LongestHistory = 1000;

    /// <summary>The first person to acknowledge a request has it; for that person a repeat changes nothing.</summary>
    public Task<AttentionRequest> AcknowledgeAsync(Handling hand) => HandleAsync(hand, (ledger, row) =>
    {
        if (row.State == AttentionState.Acknowledged && row.AcknowledgedBy == hand.Person)
            return;
        RequireUnresolved(row);
        if (row.State == AttentionState.Acknowledged)
            throw new ConflictException($"{row.AcknowledgedBy} has acknowledged this already, and is dealing with it.");
        if (row.Personal && row.AssignedTo != hand.Person)
            throw new ConflictException($"This request is for {row.AssignedTo}. Assign it to yourself to take it over.");

        row.State = AttentionState.Acknowledged;
        row.AcknowledgedBy = hand.Person;
        row.AcknowledgedAt = ledger.Now;
        row.ShelvedUntil = null;
        ledger.Note(row, "acknowledged", hand.Person);
    });

    /// <summary>A request that somebody else had acknowledged opens again, so that it cannot lie unseen with its new owner.</summary>
    public Task<AttentionRequest> AssignAsync(Handling hand, string? to) => HandleAsync(hand, (ledger, row) =>
    {
        RequireUnresolved(row);
        if (row.Personal && (to is null || row.State != AttentionState.Open))
        {
            throw new ConflictException(
                "A robot depends on this request, so it can only pass to another person before it is acknowledged.");
        }

        row.AssignedTo = to;
        ledger.Note(row, to is null ? "unassigned" : "assigned", hand.Person, to);
        if (row.State == AttentionState.Acknowledged && to is not null && to != row.AcknowledgedBy)
            ledger.Reopen(row, hand.Person, $"It waits for {to}.");
    });

    public Task<AttentionRequest> ShelveAsync(Handling hand, TimeSpan duration, string? text) => HandleAsync(hand, (ledger, row) =>
    {
        RequireUnresolved(row);
        if (row.Personal)
            throw new ConflictException("A robot depends on this request, so it cannot be shelved.");
        row.State = AttentionState.Shelved;
        row.ShelvedUntil = ledger.Now + duration;
        ledger.Note(row, "shelved", hand.Person, text);
    });

    public Task<AttentionRequest> UnshelveAsync(Handling hand) => HandleAsync(hand, (ledger, row) =>
    {
        if (row.State != AttentionState.Shelved)
            throw new ConflictException($"This request is {EventStore.NameOf(row.State)}, not shelved.");
        ledger.Reopen(row, hand.Person, "Taken off the shelf.");
    });

    public Task<AttentionRequest> ResolveAsync(Handling hand, string? text) => HandleAsync(hand, (ledger, row) =>
    {
        if (row.ResolvedBy == hand.Person)
            return;
        RequireUnresolved(row);
        ledger.Resolve(row, hand.Person, text);
    });

    public Task<AttentionRequest> CommentAsync(string id, string person, string text) =>
        AttentionLedger.WriteAsync(database, async ledger =>
        {
            var row = await RowAsync(ledger, id);
            if (await ledger.Notes.CountAsync(note => note.RequestId == id) >= LongestHistory)
                throw new ConflictException($"This request has {LongestHistory} lines of history, which is the limit for comments.");
            ledger.Note(row, "commented", person, text);
            return AttentionLedger.Read(row);
        });

    /// <summary>Whoever uses a remedy is dealing with the request, so one that is open is acknowledged too.</summary>
    public Task NoteRemedyAsync(string id, string person, string remedy) => AttentionLedger.WriteAsync(database, async ledger =>
    {
        var row = await RowAsync(ledger, id);
        if (row.State == AttentionState.Open)
        {
            row.State = AttentionState.Acknowledged;
            row.AcknowledgedBy = person;
            row.AcknowledgedAt = ledger.Now;
        }

        ledger.Note(row, "remedied", person, remedy);
        return row;
    });

    private static void RequireUnresolved(AttentionRow row)
    {
        if (row.State == AttentionState.Resolved)
        {
            throw new ConflictException(
                row.ResolvedBy is { } person ? $"{person} has resolved this already." : "This request was withdrawn.");
        }
    }

    private static async Task<AttentionRow> RowAsync(AttentionLedger ledger, string id) =>
        await ledger.Requests.SingleOrDefaultAsync(row => row.Id == id) ?? throw new NotFoundException("attention request", id);

    private Task<AttentionRequest> HandleAsync(Handling hand, Action<AttentionLedger, AttentionRow> change) =>
        AttentionLedger.WriteAsync(database, async ledger =>
        {
            var named = await RowAsync(ledger, hand.RequestId);
            var others = hand.WholeFlood && named.FloodId is not null
                ? await ledger.Requests.Where(row => row.FloodId == named.FloodId && row.State == named.State && row.Id != named.Id)
                    .ToListAsync()
                : [];
            foreach (var row in others.Prepend(named))
                change(ledger, row);
            return AttentionLedger.Read(named);
        });
}
