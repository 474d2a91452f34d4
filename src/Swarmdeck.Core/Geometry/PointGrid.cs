using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Geometry;

/// <summary>A spatial index over fixed points: a uniform grid, built in linear time.</summary>
public sealed class PointGrid
{
    private const int MostCellsPerPoint = 16;

    private readonly Vec2[] points;
    private readonly Vec2 corner;
    private readonly double cellSize;
    private readonly int columns;
    private readonly int rows;

    // The points of cell c are members[cellStart[c]..cellStart[c + 1]].
    private readonly int[] cellStart;
    private readonly int[] members;

    /// <param name="points">Finite points.</param>
    /// <param name="cellSize">About the radius of the usual query.</param>
    public PointGrid(IEnumerable<Vec2> points, double cellSize)
    {
        this.points = [.. points];
        corner = this.points.FirstOrDefault();
        var far = corner;
        foreach (var point in this.points)
        {
            corner = new Vec2(Math.Min(corner.X, point.X), Math.Min(corner.Y, point.Y));
            far = new Vec2(Math.Max(far.X, point.X), Math.Max(far.Y, point.Y));
        }

        var extent = far - corner;
        this.cellSize = Math.Max(cellSize, Math.Max(extent.X, extent.Y) / Math.Sqrt(MostCellsPerPoint * (this.points.Length + 1.0)));
        columns = (int)(extent.X / this.cellSize) + 1;
        rows = (int)(extent.Y / this.cellSize) + 1;

        cellStart = new int[columns * rows + 1];
        members = new int[this.points.Length];
        foreach (var point in this.points)
            cellStart[CellOf(point)]++;
        for (var cell = 1; cell < cellStart.Length; cell++)
            cellStart[cell] += cellStart[cell - 1];
        for (var index = this.points.Length - 1; index >= 0; index--)
            members[--cellStart[CellOf(this.points[index])]] = index;
    }

    /// <summary>Replaces the contents of <paramref name="found"/> with the indices of the points within the radius.</summary>
    public void FindWithin(Vec2 centre, double radius, List<int> found)
    {
        found.Clear();
        var left = Column(centre.X - radius);
        var right = Column(centre.X + radius);
        for (var row = Row(centre.Y - radius); row <= Row(centre.Y + radius); row++)
        {
            for (var k = cellStart[row * columns + left]; k < cellStart[row * columns + right + 1]; k++)
            {
                if ((points[members[k]] - centre).LengthSquared <= radius * radius)
                    found.Add(members[k]);
            }
        }
    }

    public List<int> Within(Vec2 centre, double radius)
    {
        var found = new List<int>();
        FindWithin(centre, radius, found);
        return found;
    }

    private int CellOf(Vec2 point) => Row(point.Y) * columns + Column(point.X);

    private int Column(double x) => (int)Math.Clamp((x - corner.X) / cellSize, 0, columns - 1);

    private int Row(double y) => (int)Math.Clamp((y - corner.Y) / cellSize, 0, rows - 1);
}
