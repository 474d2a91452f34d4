using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Planning;

/// <summary>The paper's algorithm 3: many random points to warm up, and a few climbs by L-BFGS-B.</summary>
internal static class ContinuousSearch
{
    /// <summary>The step of the differences that stand in for the gradient, as a share of the box.</summary>
    private const double Step = 1e-5;

    /// <summary>The slope at which a climb stops. A sample need not be placed finely.</summary>
    private const double FlatSlope = 1e-3;

    /// <summary>Every point tried, best first, so that the caller can take the first that its rover can reach.</summary>
    /// <param name="utility">Of several points at once; about 1 at its best.</param>
    public static IEnumerable<Vec2> Ranked(Func<Vec2[], double[]> utility, Bounds box, int warmUps, int climbs, Random random)
    {
        var points = Enumerable.Range(0, warmUps).Select(_ => box.Draw(random)).ToArray();
        var tried = points.Zip(utility(points), (at, value) => (At: at, Value: value)).OrderByDescending(point => point.Value).ToList();

        // The paper climbs from fresh random points only. One climb from the best so far costs no more, and is seldom beaten.
        var search = new BoundedSearch([0, 0], [1, 1]);
        double[] best = [(tried[0].At.X - box.Low.X) / box.Size.X, (tried[0].At.Y - box.Low.Y) / box.Size.Y];
        foreach (var start in Enumerable.Range(1, climbs - 1).Select(_ => search.Draw(random)).Prepend(best))
        {
            var peak = search.Maximise(ValueAndSlope, start, FlatSlope);
            tried.Add((At(peak.At[0], peak.At[1]), peak.Value));
        }

        return tried.OrderByDescending(point => point.Value).Select(point => point.At);

        Vec2 At(double u, double v) => box.Low + new Vec2(u * box.Size.X, v * box.Size.Y);

        (double, double[]) ValueAndSlope(double[] at)
        {
            var values = utility([At(at[0], at[1]), At(at[0] + Step, at[1]), At(at[0], at[1] + Step)]);
            return (values[0], [(values[1] - values[0]) / Step, (values[2] - values[0]) / Step]);
        }
    }
}
