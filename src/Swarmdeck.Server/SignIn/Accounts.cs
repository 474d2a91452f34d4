using Microsoft.AspNetCore.Identity;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>Identity's user manager, with this server's limits and its kind of errors.</summary>
internal sealed class Accounts(UserManager<Account> users, PeopleStore people, TimeProvider time)
{
    public const int LongestName = 64;
    private const int MostAccounts = 5000;
    private const int LongestPassword = 256;

    /// <summary>A name that is taken gets "-2" and so on.</summary>
    private const int RoomForNumber = 8;

    public static void Configure(IdentityOptions identity)
    {
        // Length makes a password hard to guess; rules on its letters mostly make it hard to remember.
        identity.Password = new PasswordOptions
        {
            RequiredLength = 12,
            RequiredUniqueChars = 4,
            RequireDigit = false,
            RequireLowercase = false,
            RequireUppercase = false,
            RequireNonAlphanumeric = false,
        };

        // Names are checked here, in any script, and SignInThrottle stands in for lockout.
        identity.User.AllowedUserNameCharacters = "";
        identity.Lockout.AllowedForNewUsers = false;
    }

    public static bool FitsName(char letter) => char.IsLetterOrDigit(letter) || letter is '.' or '_' or '-' or '@' or '+';

    public async Task<Account> NamedAsync(string name) => await users.FindByNameAsync(name) ?? throw new NotFoundException("person", name);

    public async Task<bool> IsTakenAsync(string name) =>
        name.Equals(Caller.Administrator, StringComparison.OrdinalIgnoreCase) || await users.FindByNameAsync(name) is not null;

    /// <param name="password">Null for someone who signs in through the provider.</param>
    public async Task<Account> CreateAsync(string name, string? password)
    {
        if (!Require.Text(name, LongestName, "name").All(FitsName) || !char.IsLetterOrDigit(name[0]))
            throw new InputException("name must begin with a letter or digit, and hold only those and . _ - @ +.");
        if (await IsTakenAsync(name))
            throw new ConflictException($"The name '{name}' is taken.");
        if (await people.CountAsync() >= MostAccounts)
            throw new ConflictException($"This server has {MostAccounts} accounts, which is the limit.");

        var account = new Account { UserName = name, CreatedAt = time.GetUtcNow().UtcDateTime };
        Check(await (password is null ? users.CreateAsync(account) : users.CreateAsync(account, Bounded(password))));
        return account;
    }

    public async Task SetPasswordAsync(Account account, string password)
    {
        foreach (var validator in users.PasswordValidators)
            Check(await validator.ValidateAsync(users, account, Bounded(password)));
        account.PasswordHash = users.PasswordHasher.HashPassword(account, password);
        Check(await users.UpdateSecurityStampAsync(account));
    }

    /// <summary>The account, if the password is its own and it is not disabled. An unknown name takes as long as a known one.</summary>
    public async Task<Account?> CheckAsync(string name, string password)
    {
        if (await users.FindByNameAsync(name) is { PasswordHash: not null } account)
            return await users.CheckPasswordAsync(account, Bounded(password)) && !account.Disabled ? account : null;
        users.PasswordHasher.HashPassword(new Account(), Bounded(password));
        return null;
    }

    public async Task DeleteAsync(Account account) => Check(await users.DeleteAsync(account));

    /// <summary>A provider's user is known by issuer and subject alone, never by a name, which they may be able to choose.</summary>
    public async Task<Account> OfProviderAsync(string issuer, string subject, string? wantedName)
    {
        if (await users.FindByLoginAsync(issuer, subject) is { } known)
            return known;

        var letters = (wantedName ?? "").Where(FitsName).SkipWhile(letter => !char.IsLetterOrDigit(letter));
        var stem = string.Concat(letters.Take(LongestName - RoomForNumber)) is { Length: > 0 } wanted ? wanted : "person";
        var name = stem;
        for (var number = 2; await IsTakenAsync(name); number++)
            name = $"{stem}-{number}";
        var account = await CreateAsync(name, password: null);
        Check(await users.AddLoginAsync(account, new UserLoginInfo(issuer, subject, null)));
        return account;
    }

    private static string Bounded(string password) =>
        password.Length <= LongestPassword
            ? password
            : throw new InputException($"password must have at most {LongestPassword} characters.");

    private static void Check(IdentityResult result)
    {
        if (!result.Succeeded)
            throw new InputException(string.Join(" ", result.Errors.Select(error => error.Description)));
    }
}
