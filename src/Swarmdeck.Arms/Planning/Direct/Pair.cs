using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Two bodies that can touch.</summary>
internal sealed class Pair
{
    /// <summary>Kept at the ticks beyond the clearance, as a share of it, so that most pairs stay clear between the ticks too.</summary>
    private const double MarginShare = 0.03;

    /// <summary>More than single precision loses, and less than the verifier forgives.</summary>
    private const double RoundingMm = 0.2 * ArmProblem.Slack;

    /// <summary>The distance between the two at their starts.</summary>
    private readonly double startMm;

    /// <summary>The clearance with its margin.</summary>
    private readonly double comfortMm;

    public Pair(Body first, Body second, double clearanceMm)
    {
        First = first;
        Second = second;
        comfortMm = clearanceMm * (1 + MarginShare);
        startMm = DistanceMmAt(0);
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

    public bool EndsClear => EndMm >= LeastMm - RoundingMm / 2;

    /// <summary>Whether one of the two has given up its goal, and may end anywhere.</summary>
    public bool HasFreeEnd => First.Duty == Duty.KeepClear || Second.Duty == Duty.KeepClear;

    private double EndMm => DistanceMmAt(JointPath.LastTick);

    private Span<float> WantedByTick => MemoryMarshal.Cast<Vector<float>, float>(WantedMm.AsSpan());

    public Body OtherThan(Body body) => body == First ? Second : First;

    /// <summary>Asks for the margin, except where the starts or the goals do not have it.</summary>
    public void Reset()
    {
        var endMm = HasFreeEnd || !EndsClear ? startMm : EndMm;
        WantedByTick[..(JointPath.Ticks / 2)].Fill(WantedGiven(startMm));
        WantedByTick[(JointPath.Ticks / 2)..].Fill(WantedGiven(endMm));
        Weight = 1;
    }

    /// <summary>Asks for more room at the ticks on either side of a clash that lay between them.</summary>
    public void Tighten(double clashTick)
    {
        var before = Math.Max(1, (int)clashTick);
        var after = Math.Min((int)clashTick + 1, JointPath.LastTick - 1);
        var extraMm = comfortMm * MarginShare / 2;
        for (var tick = before; tick <= after; tick++)
            WantedByTick[tick] = (float)(Math.Max(WantedByTick[tick], DistanceMmAt(tick)) + extraMm);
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
            var spareMm = DistanceMmAt(tick) - LeastMm;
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
    private double DistanceMmAt(double tick) => First.SegmentAt(tick).DistanceTo(Second.SegmentAt(tick));

    /// <summary>Two that already cross can be asked for nothing.</summary>
    private float WantedGiven(double haveMm) => haveMm > 0 ? (float)(Math.Min(comfortMm, haveMm) - RoundingMm) : float.MinValue;
}
