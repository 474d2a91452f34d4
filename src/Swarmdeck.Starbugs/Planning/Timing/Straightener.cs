using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Timing;

/// <summary>
/// Replaces runs of steps by single straight legs wherever those are clear. A leg keeps the times of its ends and is no longer than
/// the steps were, so it is never too fast, and never leaves a disc that its ends are in.
/// </summary>
internal sealed class Straightener(RoutingModel model, Vec2[][] paths, double[] timesS, double marginMm)
{
    private readonly int last = timesS.Length - 1;
    private readonly Box[] boxes = [.. paths.Select((path, bug) => Box.About(model.Homes[bug], path))];

    /// <summary>The margins that a leg is tried with, the widest first.</summary>
    private readonly double[] marginsMm = marginMm > 0 ? [marginMm, marginMm / 2, 0] : [0];

    // For the bug in hand: the leg being tried, by knot, and the bugs that could be in its way.
    private readonly Vec2[] leg = new Vec2[timesS.Length];
    private readonly List<int> near = [];

    // The bug that spoiled the last leg is the likeliest to spoil the next.
    private int suspect;

    /// <summary>Straightens the paths in place, and returns the knots that remain as each bug's corners.</summary>
    public List<int>[] Straighten(Duty[] duties)
    {
        List<int>[] corners = [.. paths.Select(_ => Enumerable.Range(0, last + 1).ToList())];

        // The second pass uses the room that the first has made.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var bug = 0; bug < model.Count; bug++)
                CutCorners(bug, corners[bug], duties[bug]);
        }

        return corners;
    }

    /// <summary>From each corner, goes straight to the furthest corner that it can.</summary>
    private void CutCorners(int bug, List<int> corners, Duty duty)
    {
        var path = paths[bug];
        if (corners.Count > 2 || duty == Duty.Yield)
            FindNear(bug);

        // A bug that was only making way may turn out not to have to move at all.
        if (duty == Duty.Yield && TryLeg(bug, 0, last, path[0]))
            corners.RemoveRange(1, corners.Count - 2);

        for (var from = 0; from + 2 < corners.Count; from++)
        {
            var to = corners.Count - 1;
            while (to > from + 1 && !TryLeg(bug, corners[from], corners[to], path[corners[to]]))
                to--;
            corners.RemoveRange(from + 1, to - from - 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNear(int bug)
    {
        var box = boxes[bug].Grown(model.Geometry.SpacingMm + marginMm);
        near.Clear();
        foreach (var other in model.Neighbours[bug])
        {
            if (box.Meets(boxes[other]))
                near.Add(other);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLeg(int bug, int from, int to, Vec2 end)
    {
        var start = paths[bug][from];
        var durationS = timesS[to] - timesS[from];
        for (var knot = from; knot < to; knot++)
            leg[knot] = Vec2.Lerp(start, end, (timesS[knot] - timesS[from]) / durationS);
        leg[to] = end;
        if (suspect != bug && !IsClear(bug, suspect, from, to))
            return false;
        foreach (var other in near)
        {
            if (!IsClear(bug, other, from, to))
            {
                suspect = other;
                return false;
            }
        }

        Array.Copy(leg, from, paths[bug], from, to - from + 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsClear(int bug, int other, int from, int to)
    {
        var path = paths[other];
        var homesApart = model.Homes[bug] - model.Homes[other];

        // While two bugs keep well to their own sides of each other, neither bodies nor umbilicals can meet.
        var ownSidesMm2 = (model.Geometry.SpacingMm + marginMm) * homesApart.Length;
        var firstNear = from;
        while (firstNear <= to && (leg[firstNear] - path[firstNear]).Dot(homesApart) > ownSidesMm2)
            firstNear++;
        if (firstNear > to)
            return true;

        // A leg needs only as much of the margin as the steps that it replaces had.
        foreach (var roomMm in marginsMm)
        {
            var clearance = model.Between(bug, other, roomMm);
            if (Keeps(clearance, leg, path, Math.Max(firstNear - 1, from), to))
                return true;
            if (roomMm > 0 && Keeps(clearance, paths[bug], path, from, to))
                return false;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Keeps(Clearance clearance, Vec2[] a, Vec2[] b, int from, int to)
    {
        for (var knot = from; knot < to; knot++)
        {
            if (!clearance.Allows(a[knot] - b[knot], a[knot + 1] - b[knot + 1]))
                return false;
        }

        return true;
    }
}
