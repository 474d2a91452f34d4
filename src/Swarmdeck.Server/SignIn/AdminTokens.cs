using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>
/// The first way in. The data folder keeps an administrator's token; the database keeps its hash like any token's, so every server takes
/// it and an administrator can revoke it, after which the next start makes another. What is printed may end in a log, so the link has
/// only a brief secret that stands for that token.
/// </summary>
internal sealed class AdminTokens(DataFolder data, CredentialStore credentials, TimeProvider time)
{
    private const string TokenFile = "sign-in-token";

    public static TimeSpan LinkLife { get; } = TimeSpan.FromMinutes(30);

    public string LinkToken { get; } = Secrets.New();

    public string TokenPath => data.PathOf(TokenFile);

    public async Task PrepareAsync()
    {
        var now = time.GetUtcNow().UtcDateTime;
        var secret = Kept(TokenFile) is { } kept && !await credentials.WasRevokedAsync(Secrets.Hash(kept))
            ? kept
            : Keep(TokenFile, Secrets.New());
        var hash = Secrets.Hash(secret);
        var id = Kept("sign-in-id") ?? Keep("sign-in-id", Guid.NewGuid().ToString("N"));
        if (await credentials.FindAsync(hash) is null)
            await credentials.PutTokenAsync(new ApiToken(id, "Sign-in link", [new Grant(Role.Administrator)], now), hash, accountId: null);

        await credentials.AddSessionAsync(Secrets.Hash(LinkToken), accountId: null, hash, now + LinkLife);
    }

    private string? Kept(string name) =>
        File.Exists(data.PathOf(name)) && File.ReadAllText(data.PathOf(name)).Trim() is { Length: > 0 } kept ? kept : null;

    private string Keep(string name, string text)
    {
        data.WritePrivately(name, text);
        return text;
    }
}
