using Swarmdeck.Arms.Drivers;

namespace Swarmdeck.Arms.Control;

/// <summary>How the run of a plan ended.</summary>
/// <param name="Trouble">Why it was broken off, in a few words; null if every robot ran its track.</param>
/// <param name="Culprits">The robots to blame for that, if any are.</param>
internal sealed record RunOutcome(string? Trouble, IReadOnlyList<Refusal> Culprits)
{
    public static RunOutcome Completed { get; } = new(null, []);

    /// <summary>The plan no longer holds, and no robot that is still in service is to blame.</summary>
    public static RunOutcome Outdated(string trouble) => new(trouble, []);

    /// <summary>Completed, if there are no culprits.</summary>
    public static RunOutcome Blaming(IReadOnlyList<Refusal> culprits) =>
        culprits is [var first, ..] ? new($"robot {first.Id} {first.Reason}", culprits) : Completed;
}
