using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>A point of a path: a pose, at one of the ticks into which the whole change is divided.</summary>
internal readonly record struct Knot(int Tick, Joints Pose);

/// <summary>
/// One robot's motion as a few knots. Ticks have no length yet, so allowing more time alters no path and no clearance. In a sketch, which
/// is what the search changes, each tick stands for one of the longer steps of <see cref="Ramps"/>.
/// </summary>
internal sealed class JointPath(int capacity = JointPath.MostKnots)
{
    /// <summary>Whole vectors on any processor. More would cost time in every trial; fewer, more clashes between the ticks.</summary>
    public const int Ticks = 128;
    public const int LastTick = Ticks - 1;

    /// <summary>Of a sketch. A retraction with a wait at each end takes six, which leaves four for dodging.</summary>
    public const int MostKnots = 10;

    private readonly Knot[] knots = new Knot[capacity];

    public int Count { get; private set; }

    public Joints End => knots[Count - 1].Pose;

    public ref Knot this[int index] => ref knots[index];

    public void Straight(Joints start, Joints end, int lastTick)
    {
        knots[0] = new Knot(0, start);
        knots[1] = new Knot(lastTick, end);
        Count = 2;
    }

    public void Clear() => Count = 0;

    public void Add(Knot knot) => knots[Count++] = knot;

    public void CopyFrom(JointPath other)
    {
        Count = other.Count;
        other.knots.AsSpan(0, Count).CopyTo(knots);
    }

    /// <summary>The index of the knot that ends the leg with this tick in it.</summary>
    public int LegOf(double tick)
    {
        var index = 1;
        while (index < Count - 1 && knots[index].Tick < tick)
            index++;
        return index;
    }

    public Joints At(double tick)
    {
        var leg = LegOf(tick);
        var from = knots[leg - 1];
        var to = knots[leg];
        return Joints.Lerp(from.Pose, to.Pose, (tick - from.Tick) / (to.Tick - from.Tick));
    }

    /// <summary>For looks at ticks near each other. Before its first knot and after its last, the path rests.</summary>
    /// <param name="knot">Any knot; it is left at the last one that is not after the tick.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Joints At(int tick, ref int knot)
    {
        while (knot > 0 && knots[knot].Tick > tick)
            knot--;
        while (knot < Count - 1 && knots[knot + 1].Tick <= tick)
            knot++;

        ref var from = ref knots[knot];
        if (tick <= from.Tick || knot == Count - 1)
            return from.Pose;
        ref var to = ref knots[knot + 1];
        return Joints.Lerp(from.Pose, to.Pose, (double)(tick - from.Tick) / (to.Tick - from.Tick));
    }

    public void RemoveAt(int index)
    {
        knots.AsSpan(index + 1, Count - index - 1).CopyTo(knots.AsSpan(index));
        Count--;
    }

    /// <summary>
    /// Makes the path pass as near a pose as it can at a tick between its ends, and drags the other knots only as far as the speed demands.
    /// There must be room for one more knot.
    /// </summary>
    /// <param name="pace">The most that each joint turns in a tick.</param>
    public void Pin(int tick, Joints pose, Arm arm, Joints pace)
    {
        var index = LegOf(tick);
        if (knots[index].Tick != tick)
        {
            knots.AsSpan(index, Count - index).CopyTo(knots.AsSpan(index + 1));
            Count++;
        }

        knots[index] = new Knot(tick, pose.Clamped(arm.Least, arm.Most));
        KeepInReach(index, anchor: 0, pace);
        KeepInReach(index, anchor: Count - 1, pace);
        for (var earlier = index - 1; earlier > 0; earlier--)
            KeepInReach(earlier, anchor: earlier + 1, pace);
        for (var later = index + 1; later < Count - 1; later++)
            KeepInReach(later, anchor: later - 1, pace);
    }

    /// <summary>The first and last tick at which this path may differ from another.</summary>
    public (int First, int Last) Difference(JointPath other)
    {
        var shorter = Math.Min(Count, other.Count);
        var sameAtStart = 1;
        while (sameAtStart < shorter - 1 && knots[sameAtStart] == other.knots[sameAtStart])
            sameAtStart++;

        var sameAtEnd = 0;
        while (sameAtEnd < shorter - sameAtStart && knots[Count - 1 - sameAtEnd] == other.knots[other.Count - 1 - sameAtEnd])
            sameAtEnd++;
        return (knots[sameAtStart - 1].Tick, knots[Count - Math.Max(sameAtEnd, 1)].Tick);
    }

    /// <summary>The shortest tick that keeps both joints within their speeds.</summary>
    public double ShortestTickS(Joints speed)
    {
        var tickS = 0.0;
        for (var leg = 1; leg < Count; leg++)
        {
            var from = knots[leg - 1];
            var to = knots[leg];
            tickS = Math.Max(tickS, from.Pose.TimeTo(to.Pose, speed) / (to.Tick - from.Tick));
        }

        return tickS;
    }

    /// <summary>Draws a knot towards another until the joints have time to turn between the two.</summary>
    private void KeepInReach(int index, int anchor, Joints pace)
    {
        var centre = knots[anchor].Pose;
        var reach = pace * Math.Abs(knots[index].Tick - knots[anchor].Tick);
        knots[index] = new Knot(knots[index].Tick, knots[index].Pose.Clamped(centre - reach, centre + reach));
    }
}
