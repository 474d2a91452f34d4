using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Sites.Model;

/// <summary>A polygon that was not on the site's drawing.</summary>
public sealed record Obstacle(Vec2[] CornersM)
{
    // A circle that holds it with room to spare, so that most ways are ruled out without a look at its sides.
    private readonly Vec2 centre = CornersM.Aggregate((sum, corner) => sum + corner) / CornersM.Length;
    private readonly double spanM = CornersM.Max(corner => corner.DistanceTo(CornersM[0])) * 2;

    public static Obstacle Box(Vec2 low, Vec2 high) => new([low, new Vec2(high.X, low.Y), high, new Vec2(low.X, high.Y)]);

    public bool IsWithin(double distanceM, Vec2 point) => IsWithin(distanceM, new Segment(point, point));

    public bool IsWithin(double distanceM, Segment way)
    {
        if (way.DistanceTo(centre) > spanM + distanceM)
            return false;
        // A way that comes near no side is wholly inside or outside. Inside, a ray from it to the east crosses an odd number of sides.
        var inside = false;
        for (var k = 0; k < CornersM.Length; k++)
        {
            var a = CornersM[k];
            var b = CornersM[(k + 1) % CornersM.Length];
            if (way.DistanceTo(new Segment(a, b)) < distanceM)
                return true;
            var spansRay = (a.Y > way.From.Y) != (b.Y > way.From.Y);
            if (spansRay && way.From.X < a.X + (b.X - a.X) * (way.From.Y - a.Y) / (b.Y - a.Y))
                inside = !inside;
        }

        return inside;
    }
}
