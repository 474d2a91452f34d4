using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>
/// Covers a polygon back and forth in rows along its longest side. It reads only the site as drawn, so a restart finds the same rows.
/// </summary>
internal static class Sweep
{
    // Bounds on the time that one request can take, and on the nodes that it adds to the roadmap.
    private const int MostSamples = 40_000;
    private const int MostPasses = 1000;

    /// <summary>A row that would graze an obstacle moves aside by the first of these shares of its width that clears it.</summary>
    private static readonly double[] Shifts = [0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6, 0.8, -0.8];

    /// <summary>The passes in order. One of no length is a visit to a lane that no row covers.</summary>
    public static List<Segment> Over(Roadmap map, IReadOnlyList<Vec2> cornersM, double swathM)
    {
        var polygon = new Obstacle([.. cornersM]);
        var passes = map.Site.Floor is { } floor ? PassesAlongRows(polygon, floor, map.SeparationM / 2, swathM) : [];
        foreach (var point in map.Points.Where((_, node) => map.IsDrawn(node)))
        {
            if (passes.Count > MostPasses)
                break;
            if (polygon.IsWithin(0, point) && passes.TrueForAll(pass => pass.DistanceTo(point) > swathM / 2 + map.SeparationM / 2))
                passes.Add(new Segment(point, point));
        }

        if (passes.Count == 0)
            throw new InputException("The polygon holds no floor or lane that a robot can drive on.");
        if (passes.Count > MostPasses)
            throw TooLarge();
        return NearestFirst(passes, cornersM[0]);
    }

    private static InputException TooLarge() => new("The polygon is too large for one sweep. Divide it, or give a wider swathM.");

    /// <summary>Each pass is the one with an end nearest to where the last one ended, and is driven from that end.</summary>
    private static List<Segment> NearestFirst(List<Segment> passes, Vec2 at)
    {
        var ordered = new List<Segment>();
        while (passes.Count > 0)
        {
            var next = passes.MinBy(pass => Math.Min(pass.From.DistanceTo(at), pass.To.DistanceTo(at)));
            passes.Remove(next);
            ordered.Add(next.From.DistanceTo(at) <= next.To.DistanceTo(at) ? next : new Segment(next.To, next.From));
            at = ordered[^1].To;
        }
        return ordered;
    }

    /// <summary>Samples each row, and joins neighbouring samples that have the same shift and a free way between them.</summary>
    private static List<Segment> PassesAlongRows(Obstacle polygon, Floor floor, double roomM, double swathM)
    {
        var corners = polygon.CornersM;
        var longestSide = corners.Select((corner, k) => corners[(k + 1) % corners.Length] - corner).MaxBy(side => side.Length);
        if (longestSide.Length == 0)
            return [];

        var grid = new RowGrid(corners, longestSide, swathM, roomM);
        if (grid.Rows * grid.Steps > MostSamples)
            throw TooLarge();

        var passes = new List<Segment>();
        for (var row = 0; row < grid.Rows; row++)
        {
            double? shiftBefore = null;
            for (var step = 0; step <= grid.Steps; step++)
            {
                var shift = FreeShift(row, step);
                if (shift is not null)
                    AddSample(grid.PointAt(row, step, shift.Value), mayJoin: shift == shiftBefore);
                shiftBefore = shift;
            }
        }
        return passes;

        double? FreeShift(int row, int step)
        {
            if (!polygon.IsWithin(0, grid.PointAt(row, step, shift: 0)))
                return null;
            foreach (var shift in Shifts)
            {
                var point = grid.PointAt(row, step, shift);
                if (polygon.IsWithin(0, point) && floor.Admits(new Segment(point, point), roomM))
                    return shift;
            }
            return null;
        }

        void AddSample(Vec2 point, bool mayJoin)
        {
            if (mayJoin && floor.Admits(new Segment(passes[^1].To, point), roomM))
                passes[^1] = new Segment(passes[^1].From, point);
            else
                passes.Add(new Segment(point, point));
        }
    }

    /// <summary>Even rows over the box around a polygon that lies along one of its sides. Rows end half a swath short of it.</summary>
    private sealed class RowGrid
    {
        private readonly Vec2 along;
        private readonly Vec2 across;
        private readonly double startM;
        private readonly double rowLengthM;
        private readonly double bottomM;
        private readonly double widthM;

        public RowGrid(Vec2[] corners, Vec2 side, double swathM, double longestStepM)
        {
            along = side / side.Length;
            across = new Vec2(-side.Y, side.X) / side.Length;

            var leftM = corners.Min(along.Dot);
            var lengthM = corners.Max(along.Dot) - leftM;
            var insetM = Math.Min(swathM, lengthM) / 2;
            startM = leftM + insetM;
            rowLengthM = lengthM - 2 * insetM;
            bottomM = corners.Min(across.Dot);
            widthM = corners.Max(across.Dot) - bottomM;

            Rows = Math.Ceiling(widthM / swathM - 1e-6);
            Steps = Math.Max(1, Math.Ceiling(rowLengthM / longestStepM));
        }

        // Whole numbers, which a polygon that is far too large would take past an integer.
        public double Rows { get; }

        public double Steps { get; }

        /// <param name="shift">From the middle of the row, as a share of its width.</param>
        public Vec2 PointAt(int row, int step, double shift)
        {
            var alongM = startM + rowLengthM * step / Steps;
            var acrossM = bottomM + widthM * (row + 0.5 + shift) / Rows;
            return along * alongM + across * acrossM;
        }
    }
}
