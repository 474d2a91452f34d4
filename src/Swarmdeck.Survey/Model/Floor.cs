using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Survey.Model;

/// <summary>The ground to be mapped: what is inside an outline and outside every obstacle. Each is a closed ring.</summary>
internal sealed class Floor(IReadOnlyList<Vec2[]> outlinesM, IReadOnlyList<Vec2[]> obstaclesM)
{
    private readonly Segment[] walls = [.. outlinesM.Concat(obstaclesM).SelectMany(Polyline.Segments)];

    public IReadOnlyList<Vec2[]> RingsM { get; } = [.. outlinesM, .. obstaclesM];

    public Bounds Bounds { get; } = Bounds.Of(outlinesM.SelectMany(ring => ring));

    public bool Contains(Vec2 pointM) => outlinesM.Any(ring => Encloses(ring, pointM)) && !obstaclesM.Any(ring => Encloses(ring, pointM));

    /// <summary>Whether a straight drive ends on the floor and touches no wall.</summary>
    public bool IsClear(Segment drive) => Contains(drive.To) && !walls.Any(wall => wall.DistanceTo(drive) < Place.ToleranceM);

    /// <summary>A ray from the point towards +x crosses the ring an odd number of times.</summary>
    private static bool Encloses(Vec2[] ring, Vec2 point)
    {
        var inside = false;
        for (var i = 1; i < ring.Length; i++)
        {
            var a = ring[i - 1];
            var b = ring[i];
            var straddles = (a.Y > point.Y) != (b.Y > point.Y);
            if (straddles && point.X < a.X + (point.Y - a.Y) / (b.Y - a.Y) * (b.X - a.X))
                inside = !inside;
        }

        return inside;
    }
}
