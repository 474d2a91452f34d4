using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>One field of a tiling that is being made. A visit is one exposure of one target, and is known by its number.</summary>
/// <param name="Robots">For each visit, its robot's place among the plate's.</param>
internal sealed record Tile(Aim Aim, int[] Visits, int[] Robots)
{
    /// <summary>How many of its visits no other field would have room for.</summary>
    public int Loss { get; init; }

    public static Tile Of(Seating seating)
    {
        var held = seating.Held.ToArray();
        int[] robots = [.. Enumerable.Range(0, held.Length).Where(robot => held[robot] != Seating.None)];
        return new Tile(seating.Aim, Array.ConvertAll(robots, robot => held[robot]), robots);
    }

    /// <summary>The same under other numbers.</summary>
    public Tile Renumbered(Func<int, int> numberOf) => this with { Visits = [.. Visits.Select(numberOf)] };
}
