using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>The optics' parameters, and each view's pose.</summary>
internal sealed record Estimate(double[] Optics, PlatePose[] Poses);

/// <summary>
/// Fits the optics and every view's pose together by Levenberg-Marquardt, minimising distances on the grid.
/// A dot depends only on some of the optics and on its own view, so the normal equations are summed over those alone.
/// </summary>
/// <param name="posesAreKnown">Fit the optics alone.</param>
internal sealed class BundleAdjustment(IReadOnlyList<GridView> views, OpticsFamily family, bool posesAreKnown)
{
    private const int MostSteps = 60;

    /// <summary>A change of a ray that is small enough to differentiate by and far above rounding.</summary>
    private const double Nudge = 1e-7;

    // The first guess is good, so damping starts low. It rises by the factor after a step that fails and falls after one that gains.
    private const double FirstDamping = 1e-7;
    private const double DampingFactor = 30;
    private const double LeastDamping = 1e-12;
    private const double MostDamping = 1e6;

    /// <summary>The fit ends with a step that gains less than this share of the cost.</summary>
    private const double LeastGain = 1e-4;

    public Estimate Run(Estimate start)
    {
        var best = (Estimate: start, Cost: Cost(start));
        var damping = FirstDamping;
        for (var step = 0; step < MostSteps; step++)
        {
            var costBefore = best.Cost;
            best = Improved(best.Estimate, best.Cost, ref damping);
            var gained = costBefore - best.Cost > LeastGain * best.Cost;
            if (!gained)
                break;
        }

        return best.Estimate;
    }

    /// <summary>From the fit to nearly the same dots. So near its answer the problem is linear, and one step solves it.</summary>
    public Estimate Refit(Estimate near)
    {
        var (normal, gradient) = Linearise(near);
        return Moved(near, DampedStep(normal, gradient, FirstDamping / DampingFactor));
    }

    /// <summary>One step, damped as much as it takes to lower the cost. If no damping does, the estimate stays as it is.</summary>
    private (Estimate, double Cost) Improved(Estimate from, double cost, ref double damping)
    {
        var (normal, gradient) = Linearise(from);
        while (damping < MostDamping)
        {
            var tried = Moved(from, DampedStep(normal, gradient, damping));
            var triedCost = Cost(tried);
            if (triedCost < cost)
            {
                damping = Math.Max(damping / DampingFactor, LeastDamping);
                return (tried, triedCost);
            }

            damping *= DampingFactor;
        }

        return (from, cost);
    }

    /// <summary>A parameter that nothing depends on has a zero on the diagonal. A one there leaves it where it is.</summary>
    private static double[] DampedStep(Matrix<double> normal, Vector<double> gradient, double damping)
    {
        var damped = normal.Clone();
        damped.SetDiagonal(normal.Diagonal().Map(value => value > 0 ? value * (1 + damping) : 1, Zeros.Include));
        try
        {
            return damped.Cholesky().Solve(-gradient).ToArray();
        }
        catch (ArgumentException)
        {
            // Rounding can leave a matrix that is hardly damped just short of positive definite. This takes twice as long.
            return damped.LU().Solve(-gradient).ToArray();
        }
    }

    private static Estimate Moved(Estimate from, double[] change)
    {
        var poses = from.Poses.Select((pose, view) => pose.Plus(change.AsSpan(ColumnOf(view, from), PlatePose.Parameters)));
        return new Estimate([.. from.Optics.Select((value, index) => value + change[index])], [.. poses]);
    }

    /// <summary>The unknowns are the optics' parameters, and then each view's pose.</summary>
    private static int ColumnOf(int view, Estimate estimate) => estimate.Optics.Length + view * PlatePose.Parameters;

    private static double BendMm(Stiffness stiffness, double[] optics) =>
        stiffness.Weight * (optics[stiffness.Before] - 2 * optics[stiffness.Middle] + optics[stiffness.After]);

    private double Cost(Estimate estimate)
    {
        var calibration = family.With(estimate.Optics);
        var sum = family.Stiffnesses.Sum(stiffness => Math.Pow(BendMm(stiffness, estimate.Optics), 2));
        for (var view = 0; view < views.Count; view++)
        {
            var projection = new PlateProjection(estimate.Poses[view]);
            foreach (var dot in views[view].Dots)
                sum += (projection.PlateMmOf(calibration.RayOf(dot.SeenPx)) - dot.GridMm).LengthSquared;
        }

        return sum;
    }

    private (Matrix<double> Normal, Vector<double> Gradient) Linearise(Estimate estimate)
    {
        var equations = new NormalEquations(ColumnOf(views.Count, estimate));
        var calibration = family.With(estimate.Optics);
        var raySlopes = family.SlopesAt(estimate.Optics);
        var columns = new int[estimate.Optics.Length + PlatePose.Parameters];
        var slopes = new Vec2[columns.Length];
        var nudgedPoses = new PlateProjection[posesAreKnown ? 0 : PlatePose.Parameters];
        for (var view = 0; view < views.Count; view++)
        {
            var projection = new PlateProjection(estimate.Poses[view]);
            estimate.Poses[view].Nudged(nudgedPoses);
            foreach (var dot in views[view].Dots)
            {
                var ray = calibration.RayOf(dot.SeenPx);
                var at = projection.PlateMmOf(ray);

                // The chain rule, from a parameter through the ray to the grid.
                var perRayX = (projection.PlateMmOf(ray + new Vec2(calibration.Mirrored ? -Nudge : Nudge, 0)) - at) / Nudge;
                var perRayY = (projection.PlateMmOf(ray + new Vec2(0, Nudge)) - at) / Nudge;
                var count = raySlopes(dot.SeenPx, columns, slopes);
                foreach (ref var slope in slopes.AsSpan(0, count))
                    slope = perRayX * slope.X + perRayY * slope.Y;
                for (var k = 0; k < nudgedPoses.Length; k++, count++)
                {
                    columns[count] = ColumnOf(view, estimate) + k;
                    slopes[count] = (nudgedPoses[k].PlateMmOf(ray) - at) / PlatePose.Nudge;
                }

                equations.Add(columns.AsSpan(0, count), slopes, at - dot.GridMm);
            }
        }

        foreach (var stiffness in family.Stiffnesses)
        {
            var slope = new Vec2(stiffness.Weight, 0);
            var bend = new Vec2(BendMm(stiffness, estimate.Optics), 0);
            equations.Add([stiffness.Before, stiffness.Middle, stiffness.After], [slope, -2 * slope, slope], bend);
        }

        return equations.ToMatrices();
    }

    private sealed class NormalEquations(int size)
    {
        // Only the lower triangle is summed.
        private readonly double[] normal = new double[size * size];
        private readonly double[] gradient = new double[size];

        /// <param name="columns">In rising order.</param>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<int> columns, ReadOnlySpan<Vec2> slopes, Vec2 miss)
        {
            for (var i = 0; i < columns.Length; i++)
            {
                var slope = slopes[i];
                var row = normal.AsSpan(columns[i] * size, size);
                gradient[columns[i]] += slope.Dot(miss);
                for (var j = 0; j <= i; j++)
                    row[columns[j]] += slope.Dot(slopes[j]);
            }
        }

        public (Matrix<double> Normal, Vector<double> Gradient) ToMatrices() => (
            Matrix<double>.Build.Dense(size, size, (i, j) => normal[Math.Max(i, j) * size + Math.Min(i, j)]),
            Vector<double>.Build.Dense(gradient));
    }
}
