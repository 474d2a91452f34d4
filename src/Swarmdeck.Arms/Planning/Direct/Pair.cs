using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>A pair as one of its two bodies sees it.</summary>
internal sealed class Link
{
    private readonly Body self;
    private readonly float offsetX, offsetY, axisX, axisY;

    public Link(Pair pair, Body self, Body other)
    {
        Pair = pair;
        this.self = self;
        Other = other;
        var offset = other.OriginMm - self.OriginMm;
        var axis = offset / Math.Max(offset.Length, 1e-9);
        offsetX = (float)offset.X;
        offsetY = (float)offset.Y;
        axisX = (float)axis.X;
        axisY = (float)axis.Y;
    }

    public Pair Pair { get; }

    public Body Other { get; }

    /// <summary>How far short of the wanted clearance a sampled block falls at each of its ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Shortfall(in Block mine, int block)
    {
        ref var theirs = ref Other.Blocks[block];
        var wx = theirs.ElbowX - mine.ElbowX + Lanes.Of(offsetX);
        var wy = theirs.ElbowY - mine.ElbowY + Lanes.Of(offsetY);

        // Most blocks are settled by the gap along the line between the two bases.
        var gap = wx * axisX + wy * axisY
            + Vector.MinNative(theirs.AlongX * axisX + theirs.AlongY * axisY, Vector<float>.Zero)
            - Vector.MaxNative(mine.AlongX * axisX + mine.AlongY * axisY, Vector<float>.Zero);
        var wanted = Pair.WantedMm[block];
        if (Vector.GreaterThanOrEqualAll(gap, wanted))
            return Vector<float>.Zero;
        var apart = Lanes.SignedDistance(
            mine.AlongX, mine.AlongY, Lanes.Of(self.InverseSquare), wx, wy, theirs.AlongX, theirs.AlongY, Lanes.Of(Other.InverseSquare));
        return Vector.MaxNative(wanted - apart, Vector<float>.Zero);
    }
}

/// <summary>Two bodies that can touch.</summary>
internal sealed class Pair
{
    /// <summary>Kept at the ticks beyond the clearance, as a share of it, so that most pairs stay clear between the ticks too.</summary>
    private const double MarginShare = 0.03;

    /// <summary>More than single precision loses, and less than the verifier forgives.</summary>
    private const double RoundingMm = 0.2 * ArmProblem.Slack;

    private readonly double startMm, comfortMm;

    public Pair(Body first, Body second, double clearanceMm)
    {
        First = first;
        Second = second;
        comfortMm = clearanceMm * (1 + MarginShare);
        startMm = first.SegmentAt(0).DistanceTo(second.SegmentAt(0));
        LeastMm = Math.Min(clearanceMm, startMm);
    }

    public Body First { get; }

    public Body Second { get; }

    /// <summary>The clearance, or as much of it as the two start with.</summary>
    public double LeastMm { get; }

    /// <summary>The distance that the search asks for at each tick.</summary>
    public Vector<float>[] WantedMm { get; } = new Vector<float>[Body.BlockCount];

    /// <summary>Grows while the two clash, until others find it cheaper to make way.</summary>
    public float Weight { get; set; } = 1;

    /// <summary>How often the two have been tangled.</summary>
    public int Restarts { get; set; }

    public double EndMm => First.SegmentAt(JointPath.LastTick).DistanceTo(Second.SegmentAt(JointPath.LastTick));

    public bool EndsClear => EndMm >= LeastMm - RoundingMm / 2;

    private Span<float> Wanted => MemoryMarshal.Cast<Vector<float>, float>(WantedMm.AsSpan());

    /// <summary>Asks for the margin, except where the starts or the goals do not have it.</summary>
    public void Reset()
    {
        var endMm = First.Duty == Duty.KeepClear || Second.Duty == Duty.KeepClear || !EndsClear ? startMm : EndMm;
        Wanted[..(JointPath.Ticks / 2)].Fill(Asked(startMm));
        Wanted[(JointPath.Ticks / 2)..].Fill(Asked(endMm));
        Weight = 1;
    }

    /// <summary>Asks for more room at the ticks on either side of a clash that lay between them.</summary>
    public void Tighten(double clashTick)
    {
        for (var tick = Math.Max(1, (int)clashTick); tick <= Math.Min((int)clashTick + 1, JointPath.LastTick - 1); tick++)
        {
            Wanted[tick] =
                (float)(Math.Max(Wanted[tick], First.SegmentAt(tick).DistanceTo(Second.SegmentAt(tick))) + comfortMm * MarginShare / 2);
        }
    }

    /// <summary>Follows the two in continuous time, and gives the first moment at which they are too close.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? FindClash()
    {
        for (var tick = 0.0; ;)
        {
            var spareMm = First.SegmentAt(tick).DistanceTo(Second.SegmentAt(tick)) - LeastMm;
            if (spareMm < -RoundingMm)
                return tick;
            for (spareMm += 2 * RoundingMm; spareMm > 0;)
            {
                if (tick >= JointPath.LastTick)
                    return null;
                var (oneEnd, oneSpeed) = LegAfter(First, tick);
                var (otherEnd, otherSpeed) = LegAfter(Second, tick);
                var until = Math.Min(oneEnd, otherEnd);
                var speed = oneSpeed + otherSpeed;
                var costMm = speed * (until - tick);
                tick = costMm <= spareMm ? until : tick + spareMm / speed;
                spareMm = spareMm - costMm;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int EndTick, double MmPerTick) LegAfter(Body body, double tick)
    {
        var leg = body.Path.LegOf(Math.Floor(tick) + 1);
        var from = body.Path[leg - 1];
        var to = body.Path[leg];
        return (to.Tick, (body.Arm?.SweepMm(to.Pose - from.Pose) ?? 0) / (to.Tick - from.Tick));
    }

    /// <summary>Two that already cross can be asked for nothing.</summary>
    private float Asked(double haveMm) => haveMm > 0 ? (float)(Math.Min(comfortMm, haveMm) - RoundingMm) : float.MinValue;
}
