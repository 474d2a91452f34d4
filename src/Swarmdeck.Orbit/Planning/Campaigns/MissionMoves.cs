using System.Runtime.InteropServices;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>Random changes to missions, for annealing. They may leave dates too close or too far apart, which the caller mends.</summary>
internal sealed class MissionMoves(MissionLimits limits, SplitMixRandom random)
{
    /// <summary>The most arrivals that move to another place in their mission together.</summary>
    private const int LongestRun = 3;

    /// <summary>Moves the date of one arrival, of a run of them, or of all before or after one.</summary>
    public void Shift(List<Call> mission)
    {
        var one = random.Below(mission.Count);
        var (first, last) = random.Below(5) switch
        {
            0 => (0, one),
            1 => (one, mission.Count - 1),
            2 => (one, one + random.Below(mission.Count - one)),
            _ => (one, one),
        };

        // Cubed, so that most shifts are fine and a few are as long as a leg.
        var share = random.Between(-1, 1);
        var shiftS = share * share * share * UsualGapS(mission);
        foreach (ref var call in CollectionsMarshal.AsSpan(mission)[first..(last + 1)])
            call = call with { TimeS = call.TimeS + shiftS };
    }

    /// <summary>Reverses or rotates the objects of a stretch, and leaves its dates as they are or takes each leg's length along.</summary>
    public void Reorder(List<Call> mission)
    {
        var one = random.Below(mission.Count);
        var other = random.Below(mission.Count);
        var stretch = CollectionsMarshal.AsSpan(mission)[Math.Min(one, other)..(Math.Max(one, other) + 1)];
        if (stretch.Length < 2)
            return;

        Span<Call> before = stackalloc Call[stretch.Length];
        stretch.CopyTo(before);
        var reverses = random.Chance(35);
        var run = 1 + random.Below(Math.Min(LongestRun, stretch.Length - 1));
        var turn = random.Chance(50) ? run : stretch.Length - run;
        var mirrorsDates = reverses && random.Chance(50);
        for (var at = 0; at < stretch.Length; at++)
        {
            var source = before[reverses ? stretch.Length - 1 - at : (at + turn) % stretch.Length];
            stretch[at] = new Call(source.Target, mirrorsDates ? before[0].TimeS + before[^1].TimeS - source.TimeS : before[at].TimeS);
        }
    }

    /// <summary>Puts an object before some arrival, or after the last, on a date between its neighbours'.</summary>
    public void Insert(List<Call> mission, int at, int target)
    {
        var earliestS = at > 0 ? mission[at - 1].TimeS : mission[0].TimeS - 2 * UsualGapS(mission);
        var latestS = at < mission.Count ? mission[at].TimeS : mission[^1].TimeS + 2 * UsualGapS(mission);
        mission.Insert(at, new Call(target, random.Between(earliestS, latestS)));
    }

    /// <summary>Two missions that fly at once trade all their arrivals after some time.</summary>
    public static void TradeTails(List<Call> one, List<Call> other, double afterS)
    {
        var fromOne = one.FindAll(call => call.TimeS > afterS);
        one.RemoveRange(one.Count - fromOne.Count, fromOne.Count);
        one.AddRange(other.Where(call => call.TimeS > afterS));
        other.RemoveAll(call => call.TimeS > afterS);
        other.AddRange(fromOne);
    }

    /// <summary>Moves dates no more than it must, from the first on, to keep the limits of time. False if they cannot be kept.</summary>
    public bool TryMend(List<Call> mission, double earliestS, double latestFirstS, double latestS)
    {
        var calls = CollectionsMarshal.AsSpan(mission);
        var lastStartS = Math.Min(latestFirstS, latestS - (calls.Length - 1) * limits.ShortestGapS);
        if (calls.Length == 0 || calls.Length > limits.MostObjects || lastStartS < earliestS)
            return false;

        var timeS = Math.Clamp(calls[0].TimeS, earliestS, lastStartS);
        var endS = Math.Min(latestS, timeS + limits.LongestSpanS);
        calls[0] = calls[0] with { TimeS = timeS };
        for (var at = 1; at < calls.Length; at++)
        {
            var lastS = double.MinNative(timeS + limits.LongestGapS, endS - (calls.Length - 1 - at) * limits.ShortestGapS);
            timeS = double.MinNative(lastS, double.MaxNative(calls[at].TimeS, timeS + limits.ShortestGapS));
            calls[at] = calls[at] with { TimeS = timeS };
        }

        return true;
    }

    private double UsualGapS(List<Call> mission) => Math.Min(limits.LongestGapS, limits.LongestSpanS / Math.Max(1, mission.Count - 1));
}
