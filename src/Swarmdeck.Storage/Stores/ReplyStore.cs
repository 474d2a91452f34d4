using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed record StoredReply(int Status, string? Location, byte[] Body);

/// <summary>The first answer to each request that carried an Idempotency-Key.</summary>
public sealed class ReplyStore(Database database)
{
    public Task<StoredReply?> FindAsync(string key, CancellationToken cancellation) => database.ReadAsync(async context =>
        await context.Replies.FindAsync([key], cancellation) is { } row ? new StoredReply(row.Status, row.Location, row.Body) : null);

    /// <summary>Another node may have answered the same request at the same time; then its reply stays.</summary>
    public Task AddAsync(string key, StoredReply reply) => database.WriteAsync(async context =>
    {
        if (await context.Replies.FindAsync(key) is not null)
            return;

        var (status, location, body) = reply;
        context.Add(new ReplyRow { Key = key, Status = status, Location = location, Body = body, CreatedAt = database.UtcNow });
    });
}
