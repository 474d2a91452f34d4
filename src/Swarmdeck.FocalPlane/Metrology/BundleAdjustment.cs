using MathNet.Numerics.LinearAlgebra;
using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>
/// Fits the optics and every view's pose together by Levenberg-Marquardt, minimising distances on the grid.
/// A dot depends only on the optics and its own view, so the normal equations are summed block by block.
/// </summary>
/// <param name="opticsOf">Makes optics from their parameters, which should be scaled so that a change of 1 is large.</param>
/// <param name="posesAreKnown">Fit the optics alone.</param>
internal sealed class BundleAdjustment(IReadOnlyList<GridView> views, bool mirrored, Func<double[], IOptics> opticsOf, bool posesAreKnown)
{
    private const int MostSteps = 60;

    /// <summary>A change of an optical parameter that is small enough to differentiate by and far above rounding.</summary>
    private const double Nudge = 1e-7;

    // The first guess is good, so damping starts low. It rises by the factor after a step that fails and falls after one that gains.
    private const double FirstDamping = 1e-7;
    private const double DampingFactor = 30;
    private const double LeastDamping = 1e-12;
    private const double MostDamping = 1e6;

    /// <summary>The fit ends with a step that gains less than this share of the cost.</summary>
    private const double LeastGain = 1e-4;

    public (double[] Optics, PlatePose[] Poses) Run(double[] optics, PlatePose[] poses)
    {
        var best = new Estimate(optics, poses, Cost(optics, poses));
        var damping = FirstDamping;
        for (var step = 0; step < MostSteps; step++)
        {
            var costBefore = best.Cost;
            best = Improved(best, ref damping);
            var gained = costBefore - best.Cost > LeastGain * best.Cost;
            if (!gained)
                break;
        }

        return (best.Optics, best.Poses);
    }

    /// <summary>One step, damped as much as it takes to lower the cost. If no damping does, the estimate stays as it is.</summary>
    private Estimate Improved(Estimate from, ref double damping)
    {
        var (normal, gradient) = Linearise(from.Optics, from.Poses);
        while (damping < MostDamping)
        {
            var tried = Moved(from, DampedStep(normal, gradient, damping));
            if (tried.Cost < from.Cost)
            {
                damping = Math.Max(damping / DampingFactor, LeastDamping);
                return tried;
            }

            damping *= DampingFactor;
        }

        return from;
    }

    /// <summary>A parameter that nothing depends on has a zero on the diagonal. A one there leaves it where it is.</summary>
    private static double[] DampedStep(Matrix<double> normal, Vector<double> gradient, double damping)
    {
        var damped = normal.Clone();
        damped.SetDiagonal(normal.Diagonal().Map(value => value > 0 ? value * (1 + damping) : 1, Zeros.Include));
        return damped.LU().Solve(-gradient).ToArray();
    }

    private Estimate Moved(Estimate from, double[] change)
    {
        double[] optics = [.. from.Optics.Select((value, index) => value + change[index])];
        PlatePose[] poses = [.. from.Poses.Select((pose, view) => pose.Plus(change.AsSpan(ColumnOf(view, optics), PlatePose.Parameters)))];
        return new Estimate(optics, poses, Cost(optics, poses));
    }

    private static double[] Nudged(double[] parameters, int nudged) =>
        [.. parameters.Select((value, index) => index == nudged ? value + Nudge : value)];

    /// <summary>The unknowns are the optics' parameters, and then each view's pose.</summary>
    private static int ColumnOf(int view, double[] optics) => optics.Length + view * PlatePose.Parameters;

    private Vec2 RayOf(IOptics optics, GridDot dot)
    {
        var ray = optics.RayOf(dot.SeenPx);
        return mirrored ? new Vec2(-ray.X, ray.Y) : ray;
    }

    private double Cost(double[] parameters, PlatePose[] poses)
    {
        var optics = opticsOf(parameters);
        var sum = 0.0;
        for (var view = 0; view < poses.Length; view++)
        {
            var projection = new PlateProjection(poses[view]);
            foreach (var dot in views[view].Dots)
                sum += (projection.PlateMmOf(RayOf(optics, dot)) - dot.GridMm).LengthSquared;
        }

        return sum;
    }

    private (Matrix<double> Normal, Vector<double> Gradient) Linearise(double[] parameters, PlatePose[] poses)
    {
        var shared = parameters.Length;
        var size = ColumnOf(poses.Length, parameters);
        var normal = new double[size * size];
        var gradient = new double[size];
        var optics = opticsOf(parameters);
        var nudgedOptics = Enumerable.Range(0, shared).Select(nudged => opticsOf(Nudged(parameters, nudged))).ToArray();
        for (var view = 0; view < poses.Length; view++)
        {
            var projection = new PlateProjection(poses[view]);
            var nudgedPoses = new PlateProjection[posesAreKnown ? 0 : PlatePose.Parameters];
            poses[view].Nudged(nudgedPoses);
            int[] columns = [.. Enumerable.Range(0, shared), .. Enumerable.Range(ColumnOf(view, parameters), nudgedPoses.Length)];
            var slopes = new Vec2[columns.Length];
            foreach (var dot in views[view].Dots)
            {
                var ray = RayOf(optics, dot);
                var at = projection.PlateMmOf(ray);
                for (var k = 0; k < shared; k++)
                    slopes[k] = (projection.PlateMmOf(RayOf(nudgedOptics[k], dot)) - at) / Nudge;
                for (var k = 0; k < nudgedPoses.Length; k++)
                    slopes[shared + k] = (nudgedPoses[k].PlateMmOf(ray) - at) / PlatePose.Nudge;
                for (var i = 0; i < slopes.Length; i++)
                {
                    gradient[columns[i]] += slopes[i].Dot(at - dot.GridMm);
                    for (var j = 0; j <= i; j++)
                        normal[columns[i] * size + columns[j]] += slopes[i].Dot(slopes[j]);
                }
            }
        }

        // Only the lower triangle was summed.
        var symmetric = Matrix<double>.Build.Dense(size, size, (i, j) => normal[Math.Max(i, j) * size + Math.Min(i, j)]);
        return (symmetric, Vector<double>.Build.Dense(gradient));
    }

    private sealed record Estimate(double[] Optics, PlatePose[] Poses, double Cost);
}
