using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// How a kernel varies over an area. Each <see cref="Trait"/> is a level plus a weighted sum of the same grid of broad bumps. The
/// bumps' squares add up to 1 everywhere, so weights that are standard normal give a sum that is too.
/// </summary>
/// <param name="Weights">For each trait, those of the bumps and then the level.</param>
internal sealed record Relief(Bounds Bounds, double[][] Weights)
{
    /// <summary>The weights of one trait.</summary>
    public const int Terms = Across * Across + 1;

    /// <summary>The bumps along each side of a square. From 5 to 11 map real terrain about equally well.</summary>
    private const int Across = 8;

    /// <summary>A bump's standard deviation, in steps of the grid: enough for neighbours to blend.</summary>
    private const double Width = 0.9;

    /// <summary>The height of each bump at a point, and 1 for the level. Outside the bounds it is as at their edge.</summary>
    public static double[] BumpsAt(Bounds bounds, Vec2 at)
    {
        var side = Math.Max(bounds.LongerSide, double.Epsilon);
        var along = Profile(Math.Clamp(at.X, bounds.Low.X, bounds.High.X) - bounds.Low.X, side);
        var up = Profile(Math.Clamp(at.Y, bounds.Low.Y, bounds.High.Y) - bounds.Low.Y, side);
        var heights = new double[Terms];
        for (var bump = 0; bump < Terms - 1; bump++)
            heights[bump] = along[bump % Across] * up[bump / Across];
        heights[^1] = 1;
        return heights;
    }

    public Node NodeAt(Vec2 at) => NodeAt(at, BumpsAt(Bounds, at));

    public Node NodeAt(Vec2 at, double[] heights) =>
        Node.With(at, Array.ConvertAll(Weights, weights => CholeskyFactor.Dot(heights, weights)));

    private static double[] Profile(double offset, double side)
    {
        var heights = new double[Across];
        for (var bump = 0; bump < Across; bump++)
        {
            var widths = (offset / side * (Across - 1) - bump) / Width;
            heights[bump] = Math.Exp(-widths * widths / 2);
        }

        var norm = Math.Sqrt(CholeskyFactor.Dot(heights, heights));
        return Array.ConvertAll(heights, height => height / norm);
    }
}
