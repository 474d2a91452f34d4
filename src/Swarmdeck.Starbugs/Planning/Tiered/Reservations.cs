using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Tiered;

/// <summary>
/// Where every bug is at every tick. A bug rests after its last tick and holds that place for ever, so the table is a safe plan at
/// all times, and a bug can always wait where it is.
/// </summary>
internal sealed class Reservations(RoutingModel model, Vec2[] starts, double marginMm)
{
    public List<Vec2>[] Paths { get; } = [.. starts.Select(start => new List<Vec2> { start })];

    /// <summary>What a bug must keep clear of while it stays within a region.</summary>
    public Traffic About(int bug, Box region)
    {
        var reach = region.Grown(model.Geometry.SpacingMm + marginMm);
        var others = new List<(Vec2[] Path, Clearance Clearance)>();
        foreach (var other in model.Neighbours[bug])
        {
            var path = Paths[other].ToArray();
            if (reach.Meets(Box.About(model.Homes[other], path)))
                others.Add((path, model.Between(bug, other, marginMm)));
        }

        return new Traffic([.. others]);
    }

    /// <summary>Every path, with its rest at the end drawn out to the last tick of any. There is at least one step.</summary>
    public Vec2[][] PathsOfEqualLength()
    {
        var ticks = Math.Max(2, Paths.Max(path => path.Count));
        return Array.ConvertAll(Paths, path => path.Concat(Enumerable.Repeat(path[^1], ticks - path.Count)).ToArray());
    }
}

/// <summary>The reserved paths near one bug.</summary>
internal sealed class Traffic((Vec2[] Path, Clearance Clearance)[] others)
{
    /// <summary>From this tick on, nothing near moves.</summary>
    public int QuietTick { get; } = others.Select(other => other.Path.Length - 1).DefaultIfEmpty().Max();

    /// <summary>Whether a move from this tick to the next is clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(int tick, Vec2 from, Vec2 to)
    {
        foreach (ref readonly var other in others.AsSpan())
        {
            var last = other.Path.Length - 1;
            var otherFrom = other.Path[Math.Min(tick, last)];
            var otherTo = other.Path[Math.Min(tick + 1, last)];
            if (!other.Clearance.Allows(from - otherFrom, to - otherTo))
                return false;
        }

        return true;
    }

    /// <summary>The first tick from which a bug could stand at a place for ever, or null if another will always be in the way.</summary>
    public int? FreeFrom(Vec2 place)
    {
        var tick = QuietTick;
        if (!Allows(tick, place, place))
            return null;
        while (tick > 0 && Allows(tick - 1, place, place))
            tick--;
        return tick;
    }
}
