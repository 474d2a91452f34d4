using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>How <c>serve</c> was asked to run.</summary>
internal sealed record ServerSettings
{
    public const string DefaultUrls = "http://127.0.0.1:5080";

    public string Urls { get; init; } = DefaultUrls;

    public string? DataFolder { get; init; }

    /// <summary>PostgreSQL's connection string; without one, SQLite in the data folder.</summary>
    public string? Database { get; init; }

    public string? AdminToken { get; init; }

    public OpenIdSettings? OpenId { get; init; }

    public bool Demo { get; init; }
}
