using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision.Routes;

/// <summary>A span on a route's own clock, which stands still while the robot waits.</summary>
public readonly record struct Interval(double FromS, double UntilS)
{
    public bool Overlaps(Interval other) => FromS < other.UntilS && other.FromS < UntilS;
}

/// <summary>A robot's way that could be another: the paper's application-specific <c>plan</c> function.</summary>
public interface IRoute
{
    IReadOnlyList<Leg> Legs { get; }

    /// <summary>A way to the same goals that needs an operator less during the denied time; null if there is none.</summary>
    IRoute? Avoiding(Interval denied);
}

/// <summary>Legs that nothing can change.</summary>
public sealed record FixedRoute(IReadOnlyList<Leg> Legs) : IRoute
{
    public IRoute? Avoiding(Interval denied) => null;
}
