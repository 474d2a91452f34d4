using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>
/// Says whose a secret is. The database decides, and its answer serves for a second. A roster of every valid credential is also kept in
/// memory: it answers at once for a Stop, and for everything while the database is slow or away.
/// </summary>
internal sealed class Callers(CredentialStore credentials, ServerSettings settings, TimeProvider time)
{
    private static readonly TimeSpan Freshness = TimeSpan.FromSeconds(1);

    /// <summary>How long the database is waited for where memory has an answer too, or the request is urgent.</summary>
    private static readonly TimeSpan ShortPatience = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan LongPatience = TimeSpan.FromSeconds(10);

    private readonly string? adminHash = settings.AdminToken is { } token ? Secrets.Hash(token) : null;
    private readonly Lock gate = new();
    private readonly Signal changed = new();

    /// <summary>What the database has said of single secrets since the roster was read.</summary>
    private readonly ConcurrentDictionary<string, Answer> answers = new();

    private volatile Roster roster = new([], long.MinValue);

    /// <summary>While a question that outlasted our patience still hangs, no known caller waits for another.</summary>
    private volatile Task overdue = Task.CompletedTask;

    /// <summary>Reads the roster afresh. Once this completes, every change of access that was stored before it counts here.</summary>
    public async Task ReloadAsync()
    {
        var timestamp = time.GetTimestamp();
        var all = await credentials.AllAsync();
        lock (gate)
        {
            if (timestamp > roster.Timestamp)
                roster = new Roster(all, timestamp);
        }

        foreach (var outdated in answers.Where(answer => answer.Value.Timestamp < timestamp))
            answers.TryRemove(outdated);
        changed.Raise();
    }

    /// <param name="urgent">Nothing is waited for if memory knows the caller, and little if it does not.</param>
    public async Task<Caller?> FindAsync(string hash, bool urgent = false)
    {
        var known = Recall(hash);
        var isFresh = answers.TryGetValue(hash, out var last) && time.GetElapsedTime(last.Timestamp) < Freshness;
        if (hash == adminHash || isFresh || (known is not null && !overdue.IsCompleted))
            return known;

        var asking = Task.Run(() => AskAsync(hash));
        if (urgent && known is not null)
            return known;

        var canDoWithout = urgent || known is not null;
        try
        {
            await asking.WaitAsync(canDoWithout ? ShortPatience : LongPatience, time);
        }
        catch (Exception error) when (canDoWithout && (error is TimeoutException || Database.IsOutage(error)))
        {
            overdue = asking;
        }
        catch (TimeoutException)
        {
            throw new TimeoutException("The database does not answer, and this server does not know this token or session.");
        }

        return Recall(hash);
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

    private static Caller CallerOf(string hash, Credential found)
    {
        var caller = found switch
        {
            { Holder: { } person, TokenName: null } => new Caller(person.Name, person.Grants, hash) { HasPassword = person.HasPassword },
            { Holder: { } person } => new Caller(person.Name, Common(found.Grants, person.Grants), hash),
            // Only the token in the data folder never expires.
            { ExpiresAt: null } => new Caller(Caller.Administrator, found.Grants, hash),
            _ => new Caller($"token:{found.TokenName}", found.Grants, hash),
        };
        return caller with { AccountId = found.Holder?.AccountId, TokenName = found.TokenName, ExpiresAt = found.ExpiresAt };
    }

    /// <summary>By the newest that memory has.</summary>
    private Caller? Recall(string hash)
    {
        if (hash == adminHash)
            return new Caller(Caller.Administrator, [new Grant(Role.Administrator)], hash);

        var all = roster;
        var found = answers.TryGetValue(hash, out var answer) && answer.Timestamp > all.Timestamp
            ? answer.Credential
            : all.Credentials.GetValueOrDefault(hash);
        if (found is null || found.ExpiresAt <= time.GetUtcNow().UtcDateTime)
            return null;
        if (found.ParentHash is not { } parentHash)
            return CallerOf(hash, found);

        return Recall(parentHash) is { } parent
            ? parent with { Hash = hash, ParentHash = parentHash, ExpiresAt = new[] { parent.ExpiresAt, found.ExpiresAt }.Min() }
            : null;
    }

    private async Task AskAsync(string hash)
    {
        var answer = new Answer(time.GetTimestamp(), await credentials.FindAsync(hash));
        if (answer.Credential?.ParentHash is { } parentHash && parentHash != adminHash)
            await AskAsync(parentHash);

        // A secret that was never valid is not remembered, so guesses cannot fill the memory.
        if (answer.Credential is not null || answers.ContainsKey(hash) || roster.Credentials.ContainsKey(hash))
            answers.AddOrUpdate(hash, answer, (_, other) => other.Timestamp > answer.Timestamp ? other : answer);
    }

    /// <param name="Timestamp">When the database was asked.</param>
    private sealed record Answer(long Timestamp, Credential? Credential);

    private sealed record Roster(Dictionary<string, Credential> Credentials, long Timestamp);
}
