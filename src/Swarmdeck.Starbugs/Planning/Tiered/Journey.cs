using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Tiered;

internal enum Tier
{
    SimpleVector,
    TrafficLights,
    CooperativeAStar,
}

/// <summary>Every bug's place at each of the same ticks, and the highest tier that each needed.</summary>
internal sealed record Journey(Vec2[][] Paths, Tier[] Tiers)
{
    public Vec2[] Ends => [.. Paths.Select(path => path[^1])];

    public Journey Reversed() => this with { Paths = [.. Paths.Select(path => Enumerable.Reverse(path).ToArray())] };

    public Journey Then(Journey next) => new(
        [.. Paths.Zip(next.Paths, (first, second) => first.Concat(second.Skip(1)).ToArray())],
        [.. Tiers.Zip(next.Tiers, (first, second) => first > second ? first : second)]);
}
