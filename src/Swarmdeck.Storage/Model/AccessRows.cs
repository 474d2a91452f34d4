using Microsoft.AspNetCore.Identity;
using Swarmdeck.Contracts;

namespace Swarmdeck.Storage.Model;

/// <summary>A person's account, kept by ASP.NET Core Identity.</summary>
public sealed class Account : IdentityUser
{
    public bool Disabled { get; set; }
    public DateTime CreatedAt { get; set; }
    internal List<GrantRow> Grants { get; } = [];
}

/// <summary>Of an account or of a token. It goes with its installation, so a later one with the same id inherits nobody.</summary>
internal sealed class GrantRow : NumberedRow
{
    public string? AccountId { get; set; }
    public long? CredentialNumber { get; set; }
    public Role Role { get; set; }
    public string? InstallationId { get; set; }
}

/// <summary>An API token, or a browser's session.</summary>
internal sealed class CredentialRow : NumberedRow
{
    public required string Id { get; set; }
    public required string Hash { get; set; }

    /// <summary>Null for a session.</summary>
    public string? TokenName { get; set; }
    public string? AccountId { get; set; }
    public Account? Account { get; set; }

    /// <summary>The token that a session was given for.</summary>
    public string? ParentHash { get; set; }
    public List<GrantRow> Grants { get; init; } = [];
    public DateTime CreatedAt { get; set; }
    public DateTime? ExpiresAt { get; set; }
    public DateTime? RevokedAt { get; set; }
    public DateTime? LastUsedAt { get; set; }
}

internal sealed class SignInAttemptRow : NumberedRow
{
    public required string Name { get; set; }
    public required string Address { get; set; }
    public DateTime Time { get; set; }
}

internal sealed class AuditRow : NumberedRow
{
    public DateTime Time { get; set; }
    public required string Who { get; set; }
    public string? TokenName { get; set; }
    public required string Action { get; set; }
    public int Status { get; set; }
    public string? InstallationId { get; set; }
    public string? Detail { get; set; }
    public string? Address { get; set; }
}

/// <summary>One of the keys that protect cookies.</summary>
internal sealed class KeyRow : NumberedRow
{
    public required string Xml { get; set; }
}
