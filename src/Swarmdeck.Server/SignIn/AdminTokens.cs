using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>
/// The token in the printed sign-in link. The data folder keeps it, to print it again; the database keeps its hash like any token's, so
/// every server takes it and an administrator can revoke it. The next start then makes another.
/// </summary>
internal sealed class AdminTokens(DataFolder data, CredentialStore credentials, TimeProvider time)
{
    private const string TokenFile = "sign-in-token";

    public string LinkToken { get; private set; } = "";

    public async Task PrepareAsync()
    {
        LinkToken = Kept(TokenFile) is { } kept && !await credentials.WasRevokedAsync(Secrets.Hash(kept))
            ? kept
            : Keep(TokenFile, Secrets.New());
        var id = Kept("sign-in-id") ?? Keep("sign-in-id", Guid.NewGuid().ToString("N"));
        var token = new ApiToken(id, "Sign-in link", [new Grant(Role.Administrator)], time.GetUtcNow().UtcDateTime);
        if (await credentials.FindAsync(Secrets.Hash(LinkToken)) is null)
            await credentials.PutTokenAsync(token, Secrets.Hash(LinkToken), accountId: null);
    }

    private string? Kept(string name) =>
        File.Exists(data.PathOf(name)) && File.ReadAllText(data.PathOf(name)).Trim() is { Length: > 0 } kept ? kept : null;

    private string Keep(string name, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var file = new StreamWriter(data.PathOf(name), options);
        file.WriteLine(text);
        return text;
    }
}
