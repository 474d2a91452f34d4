using System.Security.Claims;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.SignIn;

/// <summary>Whoever is behind a request, and what they may do. A handler can take it as a parameter.</summary>
/// <param name="Hash">Of the token or session that they came with.</param>
internal sealed record Caller(string Name, IReadOnlyList<Grant> Grants, string Hash)
{
    /// <summary>The name of whoever has the sign-in link or SWARMDECK_ADMIN_TOKEN. No account can take it.</summary>
    public const string Administrator = "administrator";

    public string? AccountId { get; init; }

    /// <summary>The API token that they came with, directly or by a session that was given for it.</summary>
    public string? TokenName { get; init; }

    /// <summary>Of the token that their session or sign-in link was given for.</summary>
    public string? ParentHash { get; init; }

    public bool HasPassword { get; init; }

    public DateTime? ExpiresAt { get; init; }

    public bool RunsServer => Grants.Allow(Role.Administrator, null);

    public static Caller? Of(ClaimsPrincipal? user) => (user?.Identity as Identity)?.Caller;

    public static ValueTask<Caller?> BindAsync(HttpContext context) => ValueTask.FromResult(Of(context.User));

    public ClaimsPrincipal AsPrincipal(string scheme) => new(new Identity(this, scheme));

    /// <summary>The installations that a list may show, narrowed to the one asked for, if any. Null is all.</summary>
    public string[]? Sees(string? asked = null, Role role = Role.Observer)
    {
        if (!string.IsNullOrEmpty(asked))
            return Grants.Allow(role, asked) ? [asked] : [];
        if (Grants.Allow(role, null))
            return null;
        return [.. Grants.Where(grant => grant.Role >= role).Select(grant => grant.InstallationId!)];
    }

    private sealed class Identity(Caller caller, string scheme)
        : ClaimsIdentity([new Claim(ClaimTypes.Name, caller.Name), new Claim(ClaimTypes.NameIdentifier, caller.Name)], scheme)
    {
        public Caller Caller => caller;
    }
}
