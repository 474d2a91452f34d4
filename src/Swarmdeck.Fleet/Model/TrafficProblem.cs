using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model;

/// <summary>Robots to route in whole steps. A path is a robot's node at each step; it rests at the last for ever.</summary>
/// <param name="Graph">Every step that some robot may make.</param>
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

    /// <summary>By link: the step of the plan before which nobody can be through it, as at a door that has yet to open.</summary>
    public Dictionary<(int From, int To), int> OpensAt { get; init; } = [];

    public TrafficGraph GraphOf(Traveller robot) => robot.Graph ?? Graph;

    /// <summary>The soonest step at which a robot that came to a node at some step can be at the next.</summary>
    public int ArrivalAt(int to, int from, int cameStep, TrafficGraph own) =>
        Math.Max(cameStep + own.StepsOf(from, to), OpensAt.Count == 0 ? 0 : OpensAt.GetValueOrDefault((from, to)));
}

/// <param name="Goal">A node, or <see cref="Anywhere"/> for a robot that need only keep out of the way.</param>
/// <param name="ReadyStep">It stays at its start until this step.</param>
internal readonly record struct Traveller(int Start, int Goal, int ReadyStep = 0)
{
    public const int Anywhere = -1;

    /// <summary>The steps that it may make, where those are not the problem's. The same nodes are near each other.</summary>
    public TrafficGraph? Graph { get; init; }

    /// <summary>For the verifier; by default, the largest robot's.</summary>
    public double? RadiusM { get; init; }

    /// <summary>How many times the usual work a search for its way through the crowd may take.</summary>
    public double Effort { get; init; } = 1;

    public Stay Stay { get; init; }

    /// <summary>How long a <see cref="Stay.Brief"/> stay is expected to last.</summary>
    public int StaySteps { get; init; }

    /// <summary>Above 0, it has waited too long: it is routed before those that have waited less, and is never made later.</summary>
    public double OverdueS { get; init; }

    public bool HasGoal => Goal != Anywhere;

    public bool StaysBriefly => HasGoal && Stay == Stay.Brief;

    /// <summary>The step at which a path brings it in; null if it never does.</summary>
    public int? ArrivalOn(int[] path)
    {
        if (!HasGoal)
            return 0;
        if (StaysBriefly)
            return Array.IndexOf(path, Goal, ReadyStep) is >= 0 and var step ? step : null;
        return path[^1] == Goal ? path.Length - 1 : null;
    }

    /// <summary>The path that all of its paths begin with.</summary>
    public int[] StandingPath() => [.. Enumerable.Repeat(Start, ReadyStep + 1)];
}

/// <summary>What a robot wants of its goal, from the strongest claim to the weakest.</summary>
internal enum Stay
{
    /// <summary>It has work there that soon ends, so its path may go on from there to make way.</summary>
    Brief = -1,

    /// <summary>It means to remain, as on a charger.</summary>
    Lasting,

    /// <summary>It would like to remain, but gives the place up to any other claim.</summary>
    Yielding,
}
