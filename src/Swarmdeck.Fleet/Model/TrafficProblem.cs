namespace Swarmdeck.Fleet.Model;

/// <summary>Robots to route in whole steps. A path is a robot's node at each step; it rests at the last for ever.</summary>
internal sealed record TrafficProblem(TrafficGraph Graph, IReadOnlyList<Traveller> Travellers)
{
    /// <summary>
    /// Whether a robot may enter a node in the step in which another leaves it, so that robots may follow closely and rotate in a ring.
    /// That is safe only for points that are never late: benchmarks allow it, and live sites do not.
    /// </summary>
    public bool Lockstep { get; init; }

    /// <summary>Nodes held by robots that cannot move.</summary>
    public IReadOnlyList<int> Blocked { get; init; } = [];

    /// <summary>Safe paths to begin from. Those that end at their goals are kept, unless better ones are found.</summary>
    public IReadOnlyList<int[]>? Paths { get; init; }
}

/// <param name="Goal">A node, or <see cref="Anywhere"/> for a robot that need only keep out of the way.</param>
/// <param name="ReadyStep">It stays at its start until this step.</param>
internal readonly record struct Traveller(int Start, int Goal, int ReadyStep = 0)
{
    public const int Anywhere = -1;

    public bool HasGoal => Goal != Anywhere;

    /// <summary>The path that all of its paths begin with.</summary>
    public int[] StandingPath() => [.. Enumerable.Repeat(Start, ReadyStep + 1)];
}
