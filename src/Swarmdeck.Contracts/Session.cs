namespace Swarmdeck.Contracts;

/// <summary>Who is signed in.</summary>
/// <param name="Name">Absent for nobody.</param>
public sealed record Session(string? Name);
