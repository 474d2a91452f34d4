namespace Swarmdeck.Core.Remote.Checking;

/// <summary>One thing that an adapter must do.</summary>
/// <param name="Flaw">What it did instead, and what to change; null if it passed.</param>
public sealed record Finding(string Duty, string? Flaw = null);
