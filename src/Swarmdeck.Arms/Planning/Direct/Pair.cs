using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Model.Shapes;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Two bodies that can touch.</summary>
internal sealed class Pair
{
    /// <summary>Kept at the ticks beyond the clearance, as a share of an arm's width, so that most pairs stay clear between them.</summary>
    private const double MarginShare = 0.03;

    /// <summary>More than single precision loses, and less than the verifier forgives.</summary>
    private const double RoundingMm = 0.2 * ArmProblem.Slack;

    private readonly Crowd crowd;
    private readonly Precision precision;
    private readonly double marginMm;

    /// <summary>The clearance with its margin.</summary>
    private readonly double comfortMm;

    public Pair(Body first, Body second, Crowd crowd)
    {
        this.crowd = crowd;
        First = first;
        Second = second;
        precision = crowd.PrecisionFor(first.Index, second.Index);
        var clearanceMm = crowd.ClearanceMm(first.Index, second.Index);
        marginMm = MarginShare * crowd.WidthMm;
        comfortMm = clearanceMm + marginMm;
        LeastMm = Math.Min(clearanceMm, DistanceMmAt(0, precision));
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

    public bool EndsClear => DistanceMmAt(JointPath.LastTick, precision) >= LeastMm - RoundingMm / 2;

    /// <summary>Whether one of the two has given up its goal, and may end anywhere.</summary>
    public bool HasFreeEnd => First.Duty == Duty.KeepClear || Second.Duty == Duty.KeepClear;

    /// <summary>Whether the two are robots with outlines, which the search measures across their faces alone.</summary>
    private bool IsOfOutlines => crowd.Shape is not null && Second.Arm is not null;

    private Span<float> WantedByTick => MemoryMarshal.Cast<Vector<float>, float>(WantedMm.AsSpan());

    public Body OtherThan(Body body) => body == First ? Second : First;

    /// <summary>Asks for the margin, except where the starts or the goals do not have it.</summary>
    public void Reset()
    {
        var endTick = HasFreeEnd || !EndsClear ? 0 : JointPath.LastTick;
        WantedByTick[..(JointPath.Ticks / 2)].Fill(WantedGiven(0));
        WantedByTick[(JointPath.Ticks / 2)..].Fill(WantedGiven(endTick));
        Weight = 1;
    }

    /// <summary>Asks for more room at the ticks on either side of a clash that lay between them.</summary>
    public void Tighten(double clashTick)
    {
        var before = Math.Max(1, (int)clashTick);
        var after = Math.Min((int)clashTick + 1, JointPath.LastTick - 1);
        for (var tick = before; tick <= after; tick++)
            WantedByTick[tick] = (float)(Math.Max(WantedByTick[tick], DistanceMmAt(tick, precision)) + marginMm / 2);
    }

    /// <summary>
    /// Follows the two in continuous time, and gives the first moment at which they are too close. They cannot close faster than
    /// their speeds together, so the distance need not be measured again until that speed could have used up what was to spare.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? FindClash()
    {
        var tick = 0.0;
        while (true)
        {
            var spareMm = DistanceMmAt(tick, precision) - LeastMm;
            if (spareMm < -RoundingMm)
                return tick;

            // With this much allowed, a pair that stands exactly at its limit is still followed to the end.
            spareMm += 2 * RoundingMm;
            while (spareMm > 0)
            {
                if (tick >= JointPath.LastTick)
                    return null;
                var firstLeg = LegAfter(First, tick);
                var secondLeg = LegAfter(Second, tick);
                var nextKnotTick = Math.Min(firstLeg.EndTick, secondLeg.EndTick);
                var closingMmPerTick = firstLeg.MmPerTick + secondLeg.MmPerTick;
                var closingMm = closingMmPerTick * (nextKnotTick - tick);
                tick = closingMm <= spareMm ? nextKnotTick : tick + spareMm / closingMmPerTick;
                spareMm -= closingMm;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int EndTick, double MmPerTick) LegAfter(Body body, double tick)
    {
        var leg = body.Path.LegOf(Math.Floor(tick) + 1);
        var from = body.Path[leg - 1];
        var to = body.Path[leg];
        var sweepMm = body.Arm?.SweepMm(to.Pose - from.Pose) ?? 0;
        return (to.Tick, sweepMm / (to.Tick - from.Tick));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DistanceMmAt(double tick, Precision wanted) =>
        crowd.DistanceMm(First.Index, First.SegmentAt(tick), Second.Index, Second.SegmentAt(tick), wanted);

    /// <summary>No more than the search would measure at a tick. Segments that already cross can be asked for nothing.</summary>
    private float WantedGiven(int tick)
    {
        var haveMm = DistanceMmAt(tick, IsOfOutlines ? precision with { ExactBelowMm = 0 } : precision);
        return haveMm > 0 || IsOfOutlines ? (float)(Math.Min(comfortMm, haveMm) - RoundingMm) : float.MinValue;
    }
}
