using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed class AttentionStore(Database database)
{
    public Task<Page<AttentionRequest>> ListAsync(string? installationId, AttentionState? state, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => context.Attention
            .Where(row => (installationId == null || row.InstallationId == installationId) && (state == null || row.State == state))
            .NewestFirstAsync(page, Read, cancellation));

    /// <summary>The first person to acknowledge a request has it; for that person a repeat changes nothing.</summary>
    public Task<AttentionRequest> AcknowledgeAsync(string id, string person) => database.WriteAsync(async context =>
    {
        var row = await context.Attention.SingleOrDefaultAsync(row => row.Id == id) ?? throw new NotFoundException("attention request", id);
        if (row.State == AttentionState.Open)
        {
            (row.State, row.AcknowledgedBy, row.AcknowledgedAt) = (AttentionState.Acknowledged, person, database.UtcNow);
            context.Add(Event(row));
        }

        return row.AcknowledgedBy == person ? Read(row) : throw new ConflictException($"{row.AcknowledgedBy} has acknowledged this already.");
    });

    internal Task RaiseAsync(string installationId, Alarm alarm) => database.WriteAsync(async context =>
    {
        var row = await context.Attention.FirstOrDefaultAsync(row =>
            row.State == AttentionState.Open && row.InstallationId == installationId && row.Code == alarm.Code && row.RobotId == alarm.RobotId);
        row ??= context.Add(new AttentionRow
        {
            Id = Guid.NewGuid().ToString("N"),
            InstallationId = installationId,
            RobotId = alarm.RobotId,
            Code = alarm.Code,
            Message = alarm.Message,
            Advice = alarm.Advice,
            RaisedAt = database.UtcNow,
        }).Entity;
        (row.Message, row.Advice, row.TaskId, row.Severity) = (alarm.Message, alarm.Advice, alarm.TaskId, alarm.Severity);
        row.Count++;
        context.Add(Event(row));
    });

    private static AttentionRequest Read(AttentionRow row) => new()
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
        Count = row.Count,
        RaisedAt = row.RaisedAt,
        AcknowledgedAt = row.AcknowledgedAt,
        AcknowledgedBy = row.AcknowledgedBy,
    };

    private EventRow Event(AttentionRow row) =>
        EventStore.Of("attention", row.InstallationId, row.Id, EventStore.NameOf(row.State), row.Message, database.UtcNow);
}
