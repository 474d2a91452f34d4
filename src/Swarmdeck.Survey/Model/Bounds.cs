using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Model;

/// <summary>An upright rectangle.</summary>
internal readonly record struct Bounds(Vec2 Low, Vec2 High)
{
    public Vec2 Size => High - Low;

    public double LongerSide => Math.Max(Size.X, Size.Y);

    /// <param name="points">At least one.</param>
    public static Bounds Of(IEnumerable<Vec2> points) => points.Select(point => new Bounds(point, point)).Aggregate(Union);

    public Bounds Widened(double margin) => new(Low - new Vec2(margin, margin), High + new Vec2(margin, margin));

    /// <summary>0 for a point inside.</summary>
    public double DistanceTo(Vec2 point) =>
        point.DistanceTo(new Vec2(Math.Clamp(point.X, Low.X, High.X), Math.Clamp(point.Y, Low.Y, High.Y)));

    public Vec2 Draw(Random random) => Low + new Vec2(Size.X * random.NextDouble(), Size.Y * random.NextDouble());

    /// <summary>How many square cells it takes to cover the rectangle.</summary>
    public (int Columns, int Rows) CellCounts(double side) =>
        (Math.Max(1, (int)Math.Ceiling(Size.X / side - 1e-6)), Math.Max(1, (int)Math.Ceiling(Size.Y / side - 1e-6)));

    /// <summary>The centres of those cells, row by row from <see cref="Low"/>.</summary>
    public Vec2[] Cells(double side)
    {
        var low = Low;
        var (columns, rows) = CellCounts(side);
        return [.. Enumerable.Range(0, columns * rows).Select(i => low + new Vec2(i % columns + 0.5, i / columns + 0.5) * side)];
    }

    private static Bounds Union(Bounds a, Bounds b) => new(
        new Vec2(Math.Min(a.Low.X, b.Low.X), Math.Min(a.Low.Y, b.Low.Y)),
        new Vec2(Math.Max(a.High.X, b.High.X), Math.Max(a.High.Y, b.High.Y)));
}
