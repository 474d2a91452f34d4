using System.Security.Claims;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.SignIn;

/// <summary>The administrator's tokens: the one in the sign-in link, made at the first start, and SWARMDECK_ADMIN_TOKEN if it is set.</summary>
internal sealed class AdminTokens
{
    private const string HashClaim = "token";

    private readonly HashSet<string> hashes;

    public AdminTokens(DataFolder data, ServerSettings settings)
    {
        var path = data.PathOf("sign-in-token");
        LinkToken = File.Exists(path) && File.ReadAllText(path).Trim() is { Length: > 0 } kept ? kept : Make(path);
        hashes = [.. new[] { LinkToken, settings.AdminToken }.OfType<string>().Select(Secrets.Hash)];
    }

    public string LinkToken { get; }

    public ClaimsPrincipal? SignIn(string? token, string scheme) => token is not null && Secrets.Hash(token) is var hash && hashes.Contains(hash)
        ? new ClaimsPrincipal(new ClaimsIdentity([new Claim(ClaimTypes.Name, "administrator"), new Claim(HashClaim, hash)], scheme))
        : null;

    /// <summary>A cookie lasts no longer than the token that it was given for.</summary>
    public bool StillHolds(ClaimsPrincipal? user) => user?.FindFirstValue(HashClaim) is { } hash && hashes.Contains(hash);

    private static string Make(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var token = Secrets.New();
        using var file = new StreamWriter(path, options);
        file.WriteLine(token);
        return token;
    }
}
