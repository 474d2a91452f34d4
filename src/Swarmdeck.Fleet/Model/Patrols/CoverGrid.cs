using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model.Patrols;

/// <summary>Which of a polygon's free floor a worker has passed over.</summary>
internal sealed class CoverGrid
{
    private const char Outside = '.';
    private const char Open = 'o';
    private const char Covered = '#';

    /// <summary>The grid is stored with every result, so a large area gets coarser cells.</summary>
    private const int MostAcross = 100;

    private readonly Vec2 originM;
    private readonly double cellM;
    private readonly int columns;
    private readonly int rows;
    private readonly char[] cells;

    /// <summary>A worker covers the cells whose centres are within this of it.</summary>
    private readonly double reachM;

    /// <param name="earlier">As it was before a restart.</param>
    public CoverGrid(IReadOnlyList<Vec2> cornersM, double swathM, Floor? floor, PatrolCover? earlier = null)
    {
        originM = new Vec2(cornersM.Min(corner => corner.X), cornersM.Min(corner => corner.Y));
        var size = new Vec2(cornersM.Max(corner => corner.X), cornersM.Max(corner => corner.Y)) - originM;
        cellM = Math.Max(swathM / 2, Math.Max(size.X, size.Y) / MostAcross);
        columns = (int)Math.Ceiling(size.X / cellM);
        rows = (int)Math.Ceiling(size.Y / cellM);
        reachM = Math.Max(swathM, cellM) / 2;
        if (earlier?.Cells.Length == columns * rows)
        {
            cells = earlier.Cells.ToCharArray();
            return;
        }

        var polygon = new Obstacle([.. cornersM]);
        cells = [.. Enumerable.Range(0, columns * rows).Select(cell => IsPartOfArea(CentreOf(cell)) ? Open : Outside)];

        bool IsPartOfArea(Vec2 point) => polygon.IsWithin(0, point) && floor?.Admits(new Segment(point, point), 0) != false;
    }

    public double CoveredPercent => 100.0 * cells.AsSpan().Count(Covered) / Math.Max(1, cells.Length - cells.AsSpan().Count(Outside));

    public void Mark(Vec2 positionM)
    {
        var low = (positionM - originM - new Vec2(reachM, reachM)) / cellM;
        var high = (positionM - originM + new Vec2(reachM, reachM)) / cellM;
        for (var row = Math.Max(0, (int)low.Y); row <= Math.Min(rows - 1, high.Y); row++)
        {
            for (var column = Math.Max(0, (int)low.X); column <= Math.Min(columns - 1, high.X); column++)
            {
                var cell = row * columns + column;
                if (cells[cell] == Open && CentreOf(cell).DistanceTo(positionM) <= reachM)
                    cells[cell] = Covered;
            }
        }
    }

    public void Clear() => cells.AsSpan().Replace(Covered, Open);

    public PatrolCover Describe() => new(originM, cellM, columns, new string(cells), Math.Round(CoveredPercent, 1));

    private Vec2 CentreOf(int cell) => originM + new Vec2(cell % columns + 0.5, cell / columns + 0.5) * cellM;
}
