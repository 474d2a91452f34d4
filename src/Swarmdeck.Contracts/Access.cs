namespace Swarmdeck.Contracts;

/// <summary>Each role may do all that the ones before it may.</summary>
public enum Role
{
    Observer,
    Operator,
    Scheduler,
    Administrator,
}

/// <summary>A role on one installation or, without an id, on the whole server.</summary>
public sealed record Grant(Role Role, string? InstallationId = null)
{
    public override string ToString() => $"{Role.ToString().ToLowerInvariant()} on {InstallationId ?? "the whole server"}";
}

public static class GrantRules
{
    /// <summary>Whether the grants hold a role on an installation or, for null, on the whole server.</summary>
    public static bool Allow(this IEnumerable<Grant> grants, Role role, string? installationId) =>
        grants.Any(grant => grant.Role >= role && (grant.InstallationId is null || grant.InstallationId == installationId));

    public static bool AllowAnywhere(this IEnumerable<Grant> grants, Role role) => grants.Any(grant => grant.Role >= role);
}

/// <summary>Someone with an account.</summary>
public sealed record Person(string Name, IReadOnlyList<Grant> Grants, bool Disabled, bool HasPassword, DateTime CreatedAt);

public sealed record NewPerson(string Name, string Password, IReadOnlyList<Grant>? Grants = null);

/// <summary>What is absent stays as it is. Grants replace all earlier ones.</summary>
public sealed record PersonChange(IReadOnlyList<Grant>? Grants = null, bool? Disabled = null, string? Password = null);

/// <summary>A token for a script.</summary>
public sealed record ApiToken(string Id, string Name, IReadOnlyList<Grant> Grants, DateTime CreatedAt)
{
    /// <summary>The person whom it acts for. It can never do more than they can.</summary>
    public string? Owner { get; init; }

    /// <summary>Absent only for a server's sign-in link.</summary>
    public DateTime? ExpiresAt { get; init; }

    public DateTime? RevokedAt { get; init; }

    /// <summary>To within ten minutes.</summary>
    public DateTime? LastUsedAt { get; init; }

    /// <summary>The secret, only in the answer that creates it.</summary>
    public string? Token { get; init; }
}

/// <param name="Name">What it is for.</param>
/// <param name="Grants">Within those of whoever asks.</param>
/// <param name="ExpiresAt">In 90 days by default.</param>
public sealed record NewApiToken(string Name, IReadOnlyList<Grant> Grants, DateTime? ExpiresAt = null);

/// <summary>Something that somebody did, or was refused.</summary>
/// <param name="Time">When it was answered.</param>
/// <param name="Who">A person, <c>administrator</c>, or <c>token:NAME</c> for a token without an owner.</param>
/// <param name="Action">The method and the path.</param>
/// <param name="Status">The HTTP status of the answer.</param>
public sealed record AuditEntry(DateTime Time, string Who, string Action, int Status)
{
    /// <summary>Who did what, in words.</summary>
    public string? Sentence { get; init; }

    /// <summary>The name of the API token that was used.</summary>
    public string? TokenName { get; init; }

    public string? InstallationId { get; init; }

    public string? Detail { get; init; }

    /// <summary>The network address that the request came from.</summary>
    public string? Address { get; init; }
}
