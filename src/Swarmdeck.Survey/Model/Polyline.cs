using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Survey.Model;

/// <summary>Lines given by their points.</summary>
internal static class Polyline
{
    public static IEnumerable<Segment> Segments(IReadOnlyList<Vec2> line) => line.Zip(line.Skip(1), (from, to) => new Segment(from, to));

    public static double Length(IReadOnlyList<Vec2> line)
    {
        var length = 0.0;
        for (var i = 1; i < line.Count; i++)
            length += line[i].DistanceTo(line[i - 1]);
        return length;
    }

    /// <summary>How many points two lines have in common before they part.</summary>
    public static int Shared(IReadOnlyList<Vec2> a, IReadOnlyList<Vec2> b)
    {
        var count = 0;
        while (count < a.Count && count < b.Count && a[count].DistanceTo(b[count]) < Place.ToleranceM)
            count++;
        return count;
    }

    /// <summary>The drive that turns one path of the tether into another: back to where they part, and out again.</summary>
    public static double Travel(IReadOnlyList<Vec2> from, IReadOnlyList<Vec2> to) =>
        Length(from) + Length(to) - 2 * Length([.. from.Take(Shared(from, to))]);

    /// <summary>An ellipse as a closed ring, anticlockwise.</summary>
    public static Vec2[] Ellipse(Vec2 centre, double semiMajor, double semiMinor, double angleDeg, int sides) =>
    [
        .. Enumerable.Range(0, sides + 1).Select(i => Vec2.FromDegrees(360.0 * (i % sides) / sides))
            .Select(unit => centre + new Vec2(unit.X * semiMajor, unit.Y * semiMinor).Rotated(angleDeg)),
    ];
}
