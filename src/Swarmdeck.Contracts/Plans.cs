namespace Swarmdeck.Contracts;

/// <summary>Timed tracks, one per robot. A robot without a track stays where it starts.</summary>
public sealed record Plan(IReadOnlyList<Track> Tracks)
{
    /// <summary>The planning method that made it.</summary>
    public string? Method { get; init; }

    /// <summary>The robots that a partial plan does not bring to their goals.</summary>
    public IReadOnlyList<UnroutedRobot> Unrouted { get; init; } = [];
}

/// <summary>One robot's motion: linear between points, at rest after the last.</summary>
/// <param name="Id">The robot.</param>
/// <param name="Points">
/// Each begins with a time in seconds, rising from 0. A Starbug's is [t, xMm, yMm, headingDeg], and an arm's [t, alphaDeg, betaDeg].
/// </param>
public sealed record Track(string Id, IReadOnlyList<double[]> Points)
{
    /// <summary>The stage of the method that routed this robot, where the method has stages.</summary>
    public string? Tier { get; init; }
}

/// <summary>A robot that a plan leaves short of its goal, and why.</summary>
public sealed record UnroutedRobot(string Id, string Reason);

/// <summary>What a verifier found.</summary>
/// <param name="Faults">Each broken rule, naming the robots and the time.</param>
/// <param name="NotArrived">The robots that end away from their goals, which is no fault.</param>
/// <param name="MakespanS">When the last robot comes to rest.</param>
public sealed record Verdict(IReadOnlyList<string> Faults, IReadOnlyList<string> NotArrived, double MakespanS)
{
    public bool Safe => Faults.Count == 0;

    public bool Complete => NotArrived.Count == 0;
}
