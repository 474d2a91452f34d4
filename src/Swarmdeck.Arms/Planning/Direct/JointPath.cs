using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>A point of a path: a pose, at one of the ticks into which the whole change is divided.</summary>
internal readonly record struct Knot(int Tick, Joints Pose);

/// <summary>One robot's motion as a few knots. Ticks have no length yet, so allowing more time alters no path and no clearance.</summary>
internal sealed class JointPath
{
    public const int Ticks = 128;
    public const int LastTick = Ticks - 1;
    public const int MostKnots = 10;

    private readonly Knot[] knots = new Knot[MostKnots];

    public int Count { get; private set; }

    public Joints End => knots[Count - 1].Pose;

    public ref Knot this[int index] => ref knots[index];

    public void Straight(Joints start, Joints end)
    {
        knots[0] = new Knot(0, start);
        knots[1] = new Knot(LastTick, end);
        Count = 2;
    }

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
            knots.AsSpan(index, Count++ - index).CopyTo(knots.AsSpan(index + 1));
        knots[index] = new Knot(tick, pose.Clamped(arm.Least, arm.Most));
        Tether(index, 0, pace);
        Tether(index, Count - 1, pace);
        for (var k = index - 1; k > 0; k--)
            Tether(k, k + 1, pace);
        for (var k = index + 1; k < Count - 1; k++)
            Tether(k, k - 1, pace);
    }

    /// <summary>The first and last tick at which this path may differ from another.</summary>
    public (int First, int Last) Difference(JointPath other)
    {
        var head = 1;
        var tail = 0;
        var shorter = Math.Min(Count, other.Count);
        while (head < shorter - 1 && knots[head] == other.knots[head])
            head++;
        while (tail < shorter - head && knots[Count - 1 - tail] == other.knots[other.Count - 1 - tail])
            tail++;
        return (knots[head - 1].Tick, knots[Count - Math.Max(tail, 1)].Tick);
    }

    /// <summary>The shortest tick that keeps both joints within their speeds.</summary>
    public double ShortestTickS(Joints speed)
    {
        var tickS = 0.0;
        for (var k = 1; k < Count; k++)
            tickS = Math.Max(tickS, knots[k - 1].Pose.TimeTo(knots[k].Pose, speed) / (knots[k].Tick - knots[k - 1].Tick));
        return tickS;
    }

    private void Tether(int index, int anchor, Joints pace)
    {
        var centre = knots[anchor].Pose;
        var reach = pace * Math.Abs(knots[index].Tick - knots[anchor].Tick);
        knots[index] = new Knot(knots[index].Tick, knots[index].Pose.Clamped(centre - reach, centre + reach));
    }
}
