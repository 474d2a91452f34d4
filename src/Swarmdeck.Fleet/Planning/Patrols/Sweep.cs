using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>
/// Covers a polygon back and forth in rows along its longest side. It reads only the site as drawn, so that a restart finds the same rows.
/// </summary>
internal static class Sweep
{
    private const int MostSamples = 40_000, MostPasses = 1000;

    /// <summary>A row that would graze an obstacle moves aside by the first of these shares of its width that clears it.</summary>
    private static readonly double?[] Shifts = [0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6, 0.8, -0.8];

    /// <summary>The passes in order. One of no length is a visit to a lane that no row covers.</summary>
    public static List<Segment> Over(Roadmap map, IReadOnlyList<Vec2> cornersM, double swathM)
    {
        var polygon = new Obstacle([.. cornersM]);
        var passes = map.Site.Floor is { } floor ? Rows(polygon, floor, map.SeparationM / 2, swathM) : [];
        foreach (var point in map.Points.Take(map.DrawnNodes).Where(point => passes.Count <= MostPasses && polygon.IsWithin(0, point)))
        {
            if (passes.TrueForAll(pass => pass.DistanceTo(point) > swathM / 2 + map.SeparationM / 2))
                passes.Add(new Segment(point, point));
        }

        if (passes.Count is 0 or > MostPasses)
            throw passes.Count == 0 ? new InputException("The polygon holds no floor or lane that a robot can drive on.") : TooLarge();

        var ordered = new List<Segment>();
        for (var at = cornersM[0]; passes.Count > 0; at = ordered[^1].To)
        {
            var next = passes.MinBy(pass => Math.Min(pass.From.DistanceTo(at), pass.To.DistanceTo(at)));
            passes.Remove(next);
            ordered.Add(next.From.DistanceTo(at) <= next.To.DistanceTo(at) ? next : new Segment(next.To, next.From));
        }

        return ordered;
    }

    private static InputException TooLarge() => new("The polygon is too large for one sweep. Divide it, or give a wider swathM.");

    private static List<Segment> Rows(Obstacle polygon, Floor floor, double roomM, double swathM)
    {
        var corners = polygon.CornersM;
        var side = corners.Select((corner, k) => corners[(k + 1) % corners.Length] - corner).MaxBy(edge => edge.Length);
        if (side.Length == 0)
            return [];

        var along = side / side.Length;
        var across = new Vec2(-side.Y, side.X) / side.Length;
        var left = corners.Min(along.Dot);
        var bottom = corners.Min(across.Dot);
        var lengthM = corners.Max(along.Dot) - left;
        var widthM = corners.Max(across.Dot) - bottom;
        var insetM = Math.Min(swathM, lengthM) / 2;
        var rows = Math.Ceiling(widthM / swathM - 1e-6);
        var steps = Math.Max(1, Math.Ceiling((lengthM - 2 * insetM) / roomM));
        if (rows * steps > MostSamples)
            throw TooLarge();

        var passes = new List<Segment>();
        for (var row = 0; row < rows; row++)
        {
            double? before = null;
            for (var step = 0; step <= steps; step++)
            {
                var shift = Array.Find(Shifts, share => IsFree(PointAt(share!.Value), PointAt(share.Value)));
                if (shift is { } found && PointAt(found) is var point)
                {
                    if (shift == before && IsFree(passes[^1].To, point))
                        passes[^1] = new Segment(passes[^1].From, point);
                    else
                        passes.Add(new Segment(point, point));
                }

                before = shift;

                Vec2 PointAt(double share) =>
                    along * (left + insetM + (lengthM - 2 * insetM) * step / steps)
                        + across * (bottom + widthM * (row + 0.5 + share) / rows);

                bool IsFree(Vec2 from, Vec2 to) =>
                    polygon.IsWithin(0, PointAt(0)) && polygon.IsWithin(0, to) && floor.Admits(new Segment(from, to), roomM);
            }
        }

        return passes;
    }
}
