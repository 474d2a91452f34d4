using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Timing;

/// <summary>
/// Replaces runs of steps by single straight legs wherever those are clear. A leg keeps the times of its ends and is no longer than
/// the steps were, so it is never too fast, and never leaves a disc that its ends are in.
/// </summary>
internal sealed class Straightener(Course course, Vec2[][] paths, double[] timesS, double marginMm)
{
    private readonly int last = timesS.Length - 1;
    private readonly Vec2[] leg = new Vec2[timesS.Length];
    private readonly Box[] boxes = [.. paths.Select((path, bug) => Box.About(course.Homes[bug], path))];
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
            for (var bug = 0; bug < course.Count; bug++)
            {
                var knots = corners[bug];
                var path = paths[bug];
                if (knots.Count > 2 || duties[bug] == Duty.Yield)
                    FindNear(bug);
                if (duties[bug] == Duty.Yield && TryLeg(bug, 0, last, path[0]))
                    knots.RemoveRange(1, knots.Count - 2);
                for (var from = 0; from + 2 < knots.Count; from++)
                {
                    var to = knots.Count - 1;
                    while (to > from + 1 && !TryLeg(bug, knots[from], knots[to], path[knots[to]]))
                        to--;
                    knots.RemoveRange(from + 1, to - from - 1);
                }
            }
        }

        return corners;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNear(int bug)
    {
        var box = boxes[bug].Grown(course.Geometry.SpacingMm + marginMm);
        near.Clear();
        foreach (var other in course.Neighbours[bug])
        {
            if (box.Meets(boxes[other]))
                near.Add(other);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLeg(int bug, int from, int to, Vec2 end)
    {
        for (var knot = from; knot < to; knot++)
            leg[knot] = Vec2.Lerp(paths[bug][from], end, (timesS[knot] - timesS[from]) / (timesS[to] - timesS[from]));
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
        var homesApart = course.Homes[bug] - course.Homes[other];

        // While two bugs keep well to their own sides of each other, neither bodies nor umbilicals can meet.
        var farSide = (course.Geometry.SpacingMm + marginMm) * homesApart.Length;
        var first = from;
        while (first <= to && (leg[first] - path[first]).Dot(homesApart) > farSide)
            first++;
        if (first > to)
            return true;

        // A leg needs only as much of the margin as the steps that it replaces had.
        for (var roomMm = marginMm; ; roomMm = roomMm == marginMm ? marginMm / 2 : 0)
        {
            var clearance = course.Between(bug, other, roomMm);
            if (Keeps(clearance, leg, path, Math.Max(first - 1, from), to))
                return true;
            if (roomMm == 0 || Keeps(clearance, paths[bug], path, from, to))
                return false;
        }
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
