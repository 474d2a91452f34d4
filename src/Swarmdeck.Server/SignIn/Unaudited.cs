namespace Swarmdeck.Server.SignIn;

/// <summary>Marks a route that is called every second and stores nothing, and would otherwise drown the audit log.</summary>
internal sealed record Unaudited;
