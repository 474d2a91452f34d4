using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>
/// Says whose a secret is. The database decides; its last answer serves for a second, and for as long as the database is away, so that
/// whoever is signed in can always stop the robots.
/// </summary>
internal sealed class Callers(CredentialStore credentials, ServerSettings settings, TimeProvider time)
{
    private const int MostRemembered = 10_000;
    private static readonly TimeSpan Freshness = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly string? adminHash = settings.AdminToken is { } token ? Secrets.Hash(token) : null;
    private readonly ConcurrentDictionary<string, Answer> answers = new();
    private readonly Signal changed = new();

    /// <summary>While a question that outlasted our patience still hangs, no known caller waits for another.</summary>
    private volatile Task overdue = Task.CompletedTask;

    /// <summary>Makes a change of access count at once on this server. Others see it within two seconds.</summary>
    public void Refresh() => changed.Raise();

    public async Task<Caller?> FindAsync(string hash)
    {
        var last = answers.GetValueOrDefault(hash);
        var caller = last?.Caller;
        if (last is null || last.Outdated.IsCompleted || (overdue.IsCompleted && time.GetElapsedTime(last.Timestamp) > Freshness))
        {
            var asking = AskAsync(hash);
            try
            {
                caller = await (last is null ? asking : asking.WaitAsync(last.Outdated.IsCompleted ? 3 * Patience : Patience, time));
            }
            catch (Exception error) when (last is not null && (error is TimeoutException || Database.IsOutage(error)))
            {
                overdue = asking;
                answers.TryUpdate(hash, last with { Outdated = changed.Next }, last);
            }
        }

        return caller?.ExpiresAt <= time.GetUtcNow().UtcDateTime ? null : caller;
    }

    /// <summary>
    /// Calls <paramref name="end"/> when the caller is no longer signed in or has other grants, unless it is over before.
    /// </summary>
    public async Task WatchAsync(Caller caller, Action end, CancellationToken over)
    {
        try
        {
            while (!over.IsCancellationRequested)
            {
                var next = changed.Next;
                if (await FindAsync(caller.Hash) is not { } now || !now.Grants.SequenceEqual(caller.Grants))
                    return;
                await next.WaitAsync(Freshness, time, over).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        finally
        {
            if (!over.IsCancellationRequested)
                end();
        }
    }

    /// <summary>What both sets of grants allow.</summary>
    private static List<Grant> Common(IReadOnlyList<Grant> some, IReadOnlyList<Grant> others) =>
    [
        .. from one in some
           from other in others
           where one.InstallationId is null || other.InstallationId is null || one.InstallationId == other.InstallationId
           select new Grant(one.Role < other.Role ? one.Role : other.Role, one.InstallationId ?? other.InstallationId),
    ];

    private async Task<Caller?> AskAsync(string hash)
    {
        var outdated = changed.Next;
        var timestamp = time.GetTimestamp();
        var caller = await Task.Run(() => ReadAsync(hash));
        if (answers.Count >= MostRemembered)
            answers.TryRemove(answers.MinBy(answer => answer.Value.Timestamp));
        if (caller is null)
            answers.TryRemove(hash, out _);
        else
            answers[hash] = new Answer(caller, timestamp, outdated);
        return caller;
    }

    private async Task<Caller?> ReadAsync(string hash)
    {
        if (hash == adminHash)
            return new Caller(Caller.Administrator, [new Grant(Role.Administrator)], hash);
        if (await credentials.FindAsync(hash) is not { } found)
            return null;
        if (found.ParentHash is { } parentHash)
        {
            return await ReadAsync(parentHash) is { } parent
                ? parent with { Hash = hash, ExpiresAt = new[] { parent.ExpiresAt, found.ExpiresAt }.Min() }
                : null;
        }

        var caller = found switch
        {
            { Holder: { } person, TokenName: null } => new Caller(person.Name, person.Grants, hash) { HasPassword = person.HasPassword },
            { Holder: { } person } => new Caller(person.Name, Common(found.Grants, person.Grants), hash),

            // Only a sign-in link never expires.
            { ExpiresAt: null } => new Caller(Caller.Administrator, found.Grants, hash),
            _ => new Caller($"token:{found.TokenName}", found.Grants, hash),
        };
        return caller with { AccountId = found.Holder?.AccountId, TokenName = found.TokenName, ExpiresAt = found.ExpiresAt };
    }

    private sealed record Answer(Caller Caller, long Timestamp, Task Outdated);
}
