using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>A smooth correction to a lens's rays: a cubic B-spline over the sensor, which holds its edge's value beyond it.</summary>
/// <param name="CornerPx">Of the first cell.</param>
/// <param name="Knots">Row by row. There are three more each way than cells.</param>
public sealed record ResidualMap(Vec2 CornerPx, double CellPx, int Columns, int Rows, Vec2[] Knots)
{
    /// <summary>Four knots each way have a say at any one place.</summary>
    internal const int KnotsAtPlace = 16;

    internal bool IsWhole => CellPx > 0 && Columns > 3 && Rows > 3 && Knots?.Length == Columns * Rows;

    /// <summary>A map that corrects nothing yet.</summary>
    internal static ResidualMap Over(IReadOnlyList<Vec2> placesPx, double cellPx)
    {
        var corner = new Vec2(placesPx.Min(px => px.X), placesPx.Min(px => px.Y));
        var columns = (int)((placesPx.Max(px => px.X) - corner.X) / cellPx) + 4;
        var rows = (int)((placesPx.Max(px => px.Y) - corner.Y) / cellPx) + 4;
        return new ResidualMap(corner, cellPx, columns, rows, new Vec2[columns * rows]);
    }

    internal Vec2 At(Vec2 px)
    {
        Span<int> knots = stackalloc int[KnotsAtPlace];
        Span<double> weights = stackalloc double[KnotsAtPlace];
        Weigh(px, knots, weights);
        Vec2 sum = default;
        for (var k = 0; k < KnotsAtPlace; k++)
            sum += Knots[knots[k]] * weights[k];
        return sum;
    }

    /// <summary>The knots that have a say at a place, in rising order, and how much each has.</summary>
    internal void Weigh(Vec2 px, Span<int> knots, Span<double> weights)
    {
        Span<double> alongX = stackalloc double[4];
        Span<double> alongY = stackalloc double[4];
        var column = WeighAlong((px.X - CornerPx.X) / CellPx, Columns - 3, alongX);
        var row = WeighAlong((px.Y - CornerPx.Y) / CellPx, Rows - 3, alongY);
        for (var k = 0; k < KnotsAtPlace; k++)
        {
            knots[k] = (row + k / 4) * Columns + column + k % 4;
            weights[k] = alongY[k / 4] * alongX[k % 4];
        }
    }

    /// <summary>The uniform cubic B-spline's four weights. Returns the cell, which is also the first of their knots.</summary>
    private static int WeighAlong(double place, int cells, Span<double> weights)
    {
        var cell = Math.Clamp((int)place, 0, cells - 1);
        var t = Math.Clamp(place - cell, 0, 1);
        var u = 1 - t;
        weights[0] = u * u * u / 6;
        weights[1] = (4 - 3 * t * t * (2 - t)) / 6;
        weights[2] = (4 - 3 * u * u * (2 - u)) / 6;
        weights[3] = t * t * t / 6;
        return cell;
    }
}
