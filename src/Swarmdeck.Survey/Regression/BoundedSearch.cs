using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Swarmdeck.Survey.Regression;

/// <summary>The highest point that a climb reached.</summary>
internal sealed record Optimum(double[] At, double Value);

/// <summary>Climbs a smooth function within a box, by MathNet's form of L-BFGS-B (Byrd, Lu, Nocedal and Zhu 1995).</summary>
internal sealed class BoundedSearch(double[] lower, double[] upper)
{
    /// <summary>These two only end a climb that has gone wrong; a sound one stops on its slope long before.</summary>
    private const int MostIterations = 100;

    private const int MostAttempts = 10;

    /// <summary>MathNet's line search can lose its bracket, and would then go on for a thousand evaluations.</summary>
    private const int MostFruitlessEvaluations = 12;

    public double[] Draw(Random random) => [.. lower.Zip(upper, (low, high) => double.Lerp(low, high, random.NextDouble()))];

    /// <param name="function">Its value and gradient, best scaled to about 1.</param>
    /// <param name="tolerance">The slope at which to stop.</param>
    public Optimum Maximise(Func<double[], (double Value, double[] Gradient)> function, double[] start, double tolerance)
    {
        // A fresh attempt from the best point gets past a failed line search.
        var best = new Optimum(Clamp(start), double.NegativeInfinity);
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            var before = best.Value;
            (best, var converged) = Attempt(function, best, tolerance);
            if (converged || best.Value - before < tolerance * tolerance)
                break;
        }

        return best;
    }

    private (Optimum Best, bool Converged) Attempt(
        Func<double[], (double Value, double[] Gradient)> function, Optimum best, double tolerance)
    {
        var fruitless = 0;
        var objective = ObjectiveFunction.Gradient(point =>
        {
            var at = Clamp(point);
            var (value, gradient) = function(at);
            fruitless++;
            if (value > best.Value)
            {
                best = new Optimum(at, value);
                fruitless = 0;
            }

            if (fruitless > MostFruitlessEvaluations)
                throw new NonConvergenceException();

            // MathNet only descends.
            return (-value, -CreateVector.Dense(gradient));
        });
        try
        {
            new BfgsBMinimizer(tolerance, tolerance / 100, tolerance * tolerance, MostIterations)
                .FindMinimum(objective, CreateVector.Dense(lower), CreateVector.Dense(upper), CreateVector.DenseOfArray(best.At));
            return (best, true);
        }
        catch (Exception error) when (error is OptimizationException or NonConvergenceException or ArgumentException)
        {
            return (best, false);
        }
    }

    private double[] Clamp(IEnumerable<double> point) =>
        [.. point.Select((value, i) => double.IsNaN(value) ? lower[i] : Math.Clamp(value, lower[i], upper[i]))];
}
