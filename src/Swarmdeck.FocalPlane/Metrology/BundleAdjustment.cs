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
    private const double Nudge = 1e-7, LeastDamping = 1e-12, MostDamping = 1e6, LeastGain = 1e-4;

    public (double[] Optics, PlatePose[] Poses) Run(double[] optics, PlatePose[] poses)
    {
        var cost = Cost(optics, poses);
        var damping = 1e-7;
        for (var step = 0; step < MostSteps; step++)
        {
            var (normal, gradient) = Linearise(optics, poses);
            var before = cost;
            for (; damping < MostDamping; damping *= 30)
            {
                var damped = normal.Clone();
                damped.SetDiagonal(normal.Diagonal().Map(value => value > 0 ? value * (1 + damping) : 1, Zeros.Include));
                var change = damped.LU().Solve(-gradient).ToArray();
                double[] triedOptics = [.. optics.Select((value, index) => value + change[index])];
                PlatePose[] triedPoses =
                    [.. poses.Select((pose, view) => pose.Plus(change.AsSpan(ColumnOf(view, optics), PlatePose.Parameters)))];
                var tried = Cost(triedOptics, triedPoses);
                if (tried < cost)
                {
                    optics = triedOptics;
                    poses = triedPoses;
                    cost = tried;
                    damping = Math.Max(damping / 30, LeastDamping);
                    break;
                }
            }

            if (!(before - cost > LeastGain * cost))
                break;
        }

        return (optics, poses);
    }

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
        var nudgedOptics = Enumerable.Range(0, shared)
            .Select(nudged => opticsOf([.. parameters.Select((value, index) => index == nudged ? value + Nudge : value)])).ToArray();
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

        return (Matrix<double>.Build.Dense(size, size, (i, j) => normal[Math.Max(i, j) * size + Math.Min(i, j)]),
            Vector<double>.Build.Dense(gradient));
    }
}
