using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>What Swarmdeck adds to Identity's accounts: grants, and being disabled.</summary>
public sealed class PeopleStore(Database database)
{
    /// <summary>Identity's own store, on a connection that goes when it is disposed of.</summary>
    public IUserStore<Account> OpenAccounts() => new Accounts(database.Open());

    public Task<List<Person>> AllAsync(CancellationToken cancellation) => database.ReadAsync(async context =>
        (await context.Users.Include(account => account.Grants).OrderBy(account => account.NormalizedUserName).ToListAsync(cancellation))
        .ConvertAll(Read));

    public Task<int> CountAsync() => database.ReadAsync(context => context.Users.CountAsync());

    /// <summary>The names of those who can act on an installation's attention requests.</summary>
    public async Task<List<string>> OperatorsAsync(string installationId, CancellationToken cancellation) =>
    [
        .. (await AllAsync(cancellation))
            .Where(person => !person.Disabled && person.Grants.Allow(Role.Operator, installationId))
            .Select(person => person.Name),
    ];

    /// <summary>What is null stays as it is. Disabling ends the person's sessions for good.</summary>
    public Task<Person> ChangeAsync(string accountId, IReadOnlyList<Grant>? grants, bool? disabled) => database.WriteAsync(async context =>
    {
        var account = await context.Users.Include(account => account.Grants).SingleOrDefaultAsync(account => account.Id == accountId)
            ?? throw new NotFoundException("account", accountId);
        if (grants is not null)
        {
            context.RemoveRange(account.Grants);
            account.Grants.Clear();
            account.Grants.AddRange(RowsOf(grants));
        }

        account.Disabled = disabled ?? account.Disabled;
        if (account.Disabled)
            context.RemoveRange(await CredentialStore.SessionsOf(context, accountId).ToListAsync());
        return Read(account);
    });

    internal static List<GrantRow> RowsOf(IEnumerable<Grant> grants) =>
        [.. grants.Distinct().Select(grant => new GrantRow { Role = grant.Role, InstallationId = grant.InstallationId })];

    internal static List<Grant> Read(IEnumerable<GrantRow> rows) =>
        [.. rows.OrderBy(row => row.Number).Select(row => new Grant(row.Role, row.InstallationId))];

    private static Person Read(Account account) =>
        new(account.UserName!, Read(account.Grants), account.Disabled, account.PasswordHash is not null, account.CreatedAt);

    private sealed class Accounts(SwarmdeckContext context) : UserOnlyStore<Account, SwarmdeckContext>(context), IDisposable
    {
        void IDisposable.Dispose()
        {
            Dispose();
            Context.Dispose();
        }
    }
}
