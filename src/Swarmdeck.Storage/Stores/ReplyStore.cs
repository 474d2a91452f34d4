using Microsoft.EntityFrameworkCore;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed record StoredReply(int Status, string? Location, byte[] Body);

/// <summary>The first use of a key.</summary>
/// <param name="RequestHash">Null where the release that stored it kept none.</param>
/// <param name="Reply">Null if that request has not been answered, in which case it may or may not have taken effect.</param>
public sealed record KeyUse(string? RequestHash, StoredReply? Reply, bool IsFirst = false);

/// <summary>What each Idempotency-Key was first sent with, and the first answer to it.</summary>
public sealed class ReplyStore(Database database)
{
    /// <summary>
    /// Gives a key's first use, which is this one if there was none. It is stored before the request is carried out, so that no crash
    /// can leave an effect whose key is free for another request.
    /// </summary>
    /// <param name="installationId">The one concerned, if any. A use from before it was created was of another with that id.</param>
    public Task<KeyUse> UseAsync(string key, string requestHash, string? installationId) => database.WriteAsync(async context =>
    {
        var row = await context.Replies.FindAsync(key);
        if (row is not null
            && (installationId is null
                || await context.Installations.AnyAsync(one => one.Id == installationId && one.CreatedAt <= row.CreatedAt)))
        {
            return new KeyUse(row.RequestHash, row.Status == 0 ? null : new StoredReply(row.Status, row.Location, row.Body));
        }

        var fresh = new ReplyRow { Key = key, RequestHash = requestHash, Body = [], CreatedAt = database.UtcNow };
        if (row is null)
            context.Add(fresh);
        else
            context.Entry(row).CurrentValues.SetValues(fresh);
        return new KeyUse(requestHash, Reply: null, IsFirst: true);
    });

    /// <summary>Another node may have answered the same request at the same time; then its reply stays.</summary>
    public Task AnswerAsync(string key, StoredReply reply) => database.WriteAsync(context => Unanswered(context, key).ExecuteUpdateAsync(
        set => set
            .SetProperty(row => row.Status, reply.Status)
            .SetProperty(row => row.Location, reply.Location)
            .SetProperty(row => row.Body, reply.Body)));

    /// <summary>Frees the key of a request that was refused, for the request as its sender corrects it.</summary>
    public Task FreeAsync(string key) => database.WriteAsync(context => Unanswered(context, key).ExecuteDeleteAsync());

    /// <summary>Forgets the replies that say that something was made, once it is deleted.</summary>
    /// <param name="location">Its path.</param>
    public Task ForgetAsync(string location) => database.WriteAsync(context =>
        context.Replies.Where(row => row.Location == location || row.Location!.StartsWith(location + "/")).ExecuteDeleteAsync());

    private static IQueryable<ReplyRow> Unanswered(SwarmdeckContext context, string key) =>
        context.Replies.Where(row => row.Key == key && row.Status == 0);
}
