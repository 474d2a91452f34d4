using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>A token or a session that has not been revoked.</summary>
/// <param name="TokenName">Null for a session.</param>
/// <param name="Grants">A token's own.</param>
/// <param name="ParentHash">The token that a session was given for.</param>
public sealed record Credential(string? TokenName, IReadOnlyList<Grant> Grants, DateTime? ExpiresAt, string? ParentHash, Holder? Holder);

/// <summary>The person behind a credential.</summary>
public sealed record Holder(string AccountId, string Name, IReadOnlyList<Grant> Grants, bool HasPassword);

/// <summary>API tokens and browsers' sessions, known only by the hashes of their secrets.</summary>
public sealed class CredentialStore(Database database)
{
    private const int MostLiveTokensEach = 200;
    private static readonly TimeSpan UseResolution = TimeSpan.FromMinutes(10);

    public Task<Credential?> FindAsync(string hash) => database.ReadAsync(async context =>
    {
        if (await Live(context).AsSingleQuery().SingleOrDefaultAsync(row => row.Hash == hash) is not { } row)
            return null;

        // When a token was last used is not worth refusing it for, as a full disk would.
        var now = database.UtcNow;
        if (row.TokenName is not null && !(now - row.LastUsedAt < UseResolution))
        {
            Task noting = context.Credentials.Where(used => used.Hash == hash)
                .ExecuteUpdateAsync(set => set.SetProperty(used => used.LastUsedAt, now));
            await noting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return CredentialOf(row);
    });

    /// <summary>Every one that is valid now, by its hash.</summary>
    public Task<Dictionary<string, Credential>> AllAsync() =>
        database.ReadAsync(context => Live(context).AsSingleQuery().ToDictionaryAsync(row => row.Hash, CredentialOf));

    public Task AddSessionAsync(string hash, string? accountId, string? parentHash, DateTime expiresAt) =>
        database.WriteAsync(async context =>
        {
            var now = database.UtcNow;
            await context.Credentials.Where(row => row.TokenName == null && row.ExpiresAt < now).ExecuteDeleteAsync();
            context.Add(new CredentialRow
            {
                Id = Guid.NewGuid().ToString("N"),
                Hash = hash,
                AccountId = accountId,
                ParentHash = parentHash,
                CreatedAt = now,
                ExpiresAt = expiresAt,
            });
        });

    public Task EndSessionAsync(string hash) =>
        database.WriteAsync(context => context.Credentials.Where(row => row.Hash == hash && row.TokenName == null).ExecuteDeleteAsync());

    public Task EndSessionsAsync(string accountId, string exceptHash) =>
        database.WriteAsync(context => SessionsOf(context, accountId).Where(row => row.Hash != exceptHash).ExecuteDeleteAsync());

    /// <summary>Stores a token in place of any earlier one with its id.</summary>
    public Task PutTokenAsync(ApiToken token, string hash, string? accountId) => database.WriteAsync(async context =>
    {
        var now = database.UtcNow;
        var live = context.Credentials.Where(row => row.AccountId == accountId && row.TokenName != null && row.RevokedAt == null);
        if (token.ExpiresAt is not null && await live.CountAsync(row => row.ExpiresAt > now) >= MostLiveTokensEach)
            throw new ConflictException($"You have {MostLiveTokensEach} tokens, which is the limit. Revoke one first.");

        await context.Credentials.Where(row => row.Id == token.Id || row.Hash == hash).ExecuteDeleteAsync();
        context.Add(new CredentialRow
        {
            Id = token.Id,
            Hash = hash,
            TokenName = token.Name,
            AccountId = accountId,
            Grants = PeopleStore.RowsOf(token.Grants),
            CreatedAt = now,
            ExpiresAt = token.ExpiresAt,
        });
    });

    public Task<bool> WasRevokedAsync(string hash) =>
        database.ReadAsync(context => context.Credentials.AnyAsync(row => row.Hash == hash && row.RevokedAt != null));

    /// <param name="accountId">Null for everybody's.</param>
    public Task<Page<ApiToken>> ListTokensAsync(string? accountId, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => TokensOf(context, accountId).NewestFirstAsync(page, Read, cancellation));

    /// <param name="accountId">Whose it must be; null for anybody's.</param>
    public Task<ApiToken> RevokeTokenAsync(string id, string? accountId) => database.WriteAsync(async context =>
    {
        var row = await TokensOf(context, accountId).SingleOrDefaultAsync(row => row.Id == id) ?? throw new NotFoundException("token", id);
        row.RevokedAt ??= database.UtcNow;
        return Read(row);
    });

    internal static IQueryable<CredentialRow> SessionsOf(SwarmdeckContext context, string accountId) =>
        context.Credentials.Where(row => row.AccountId == accountId && row.TokenName == null);

    private static Credential CredentialOf(CredentialRow row)
    {
        var holder = row.Account is { } account
            ? new Holder(account.Id, account.UserName!, PeopleStore.Read(account.Grants), account.PasswordHash is not null)
            : null;
        return new Credential(row.TokenName, PeopleStore.Read(row.Grants), row.ExpiresAt, row.ParentHash, holder);
    }

    private IQueryable<CredentialRow> Live(SwarmdeckContext context)
    {
        var now = database.UtcNow;
        return context.Credentials.Include(row => row.Grants).Include(row => row.Account!.Grants)
            .Where(row => row.RevokedAt == null && (row.ExpiresAt == null || row.ExpiresAt > now))
            .Where(row => row.Account == null || !row.Account.Disabled);
    }

    private static IQueryable<CredentialRow> TokensOf(SwarmdeckContext context, string? accountId) => context.Credentials
        .Include(row => row.Grants).Include(row => row.Account)
        .Where(row => row.TokenName != null && (accountId == null || row.AccountId == accountId));

    private static ApiToken Read(CredentialRow row) => new(row.Id, row.TokenName!, PeopleStore.Read(row.Grants), row.CreatedAt)
    {
        Owner = row.Account?.UserName,
        ExpiresAt = row.ExpiresAt,
        RevokedAt = row.RevokedAt,
        LastUsedAt = row.LastUsedAt,
    };
}
