using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Fields.Sky;

/// <summary>The least convex polygon around some points, by Andrew's monotone chain. Points in a line enclose nothing.</summary>
internal sealed class ConvexHull
{
    /// <summary>Anticlockwise.</summary>
    private readonly Vec2[] corners;

    public ConvexHull(IEnumerable<Vec2> points)
    {
        var sorted = points.OrderBy(point => point.X).ThenBy(point => point.Y).ToList();
        var lower = Chain(sorted);
        sorted.Reverse();
        corners = [.. lower, .. Chain(sorted)];
        Area = corners.Select((corner, i) => corner.Cross(After(i))).Sum() / 2;
    }

    public double Area { get; }

    public bool Holds(Vec2 point)
    {
        for (var i = 0; i < corners.Length; i++)
        {
            if ((After(i) - corners[i]).Cross(point - corners[i]) < 0)
                return false;
        }

        return corners.Length >= 3;
    }

    /// <summary>The points at which the outline turns left, without the last, with which the other half begins.</summary>
    private static List<Vec2> Chain(List<Vec2> sorted)
    {
        var chain = new List<Vec2>();
        foreach (var point in sorted)
        {
            while (chain is [.., var before, var last] && (last - before).Cross(point - before) <= 0)
                chain.RemoveAt(chain.Count - 1);
            chain.Add(point);
        }

        return [.. chain.SkipLast(1)];
    }

    private Vec2 After(int corner) => corners[(corner + 1) % corners.Length];
}
