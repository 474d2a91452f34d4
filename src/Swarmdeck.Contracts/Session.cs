namespace Swarmdeck.Contracts;

/// <summary>Who is signed in.</summary>
/// <param name="Name">Absent for nobody.</param>
public sealed record Session(string? Name)
{
    public IReadOnlyList<Grant> Grants { get; init; } = [];

    /// <summary>Whether this is a person who signed in with a password, and so can change it.</summary>
    public bool HasPassword { get; init; }

    /// <summary>The name of the OpenID Connect provider, if the server has one.</summary>
    public string? Provider { get; init; }

    /// <summary>The installations that <c>serve --demo</c> keeps at work, whose faults are staged.</summary>
    public IReadOnlyList<string> Demos { get; init; } = [];
}

/// <summary>Either a token, or a name and a password.</summary>
public sealed record SignInRequest(string? Token = null, string? Name = null, string? Password = null);

public sealed record PasswordChange(string Current, string Password);
