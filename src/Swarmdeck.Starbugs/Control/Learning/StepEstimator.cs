using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>
/// A Kalman filter for one bug's four steps at one drive. A move is nx * step(x) + ny * step(y) in the bug's frame; both of its
/// components have those same two factors, so one 4 x 4 covariance serves both. Variances are in squared ideal steps.
/// </summary>
internal sealed class StepEstimator
{
    private const int N = Directions.Count;
    private const double UnknownSpread = 0.25;
    private const double StoredSpread = 0.05;
    private const double DriftPerRootMm = 0.002;
    private const double MoveNoise = 0.04;
    private const double CameraNoiseMm = 0.0004;

    private readonly Drive drive;
    private readonly Vec2[] stepsMm;
    private readonly double[] covariance = new double[N * N];

    public StepEstimator(Drive drive, IEnumerable<Vec2>? storedMm = null)
    {
        this.drive = drive;
        var idealMm = Enumerable.Range(0, N).Select(direction => Vec2.FromDegrees(Directions.IdealDeg(direction)) * drive.StepMm);
        stepsMm = [.. storedMm ?? idealMm];
        for (var i = 0; i < N; i++)
            covariance[i * N + i] = Math.Pow(storedMm is null ? UnknownSpread : StoredSpread, 2);
    }

    public Vec2 this[int direction] => stepsMm[direction];

    public Vec2 Predict(int xSteps, int ySteps) =>
        stepsMm[Directions.OfX(xSteps)] * Math.Abs(xSteps) + stepsMm[Directions.OfY(ySteps)] * Math.Abs(ySteps);

    /// <summary>The steps that best make a displacement, or as much of it as fits in one tick.</summary>
    public (int X, int Y) Solve(Vec2 wantedMm)
    {
        // The four steps split the plane into four wedges; the one that holds the displacement gives no negative count.
        var best = (X: 0.0, Y: 0.0, SignX: 1, SignY: 1);
        var bestSlack = double.NegativeInfinity;
        for (var wedge = 0; wedge < 4; wedge++)
        {
            var signX = wedge % 2 == 0 ? 1 : -1;
            var signY = wedge < 2 ? 1 : -1;
            var a = stepsMm[Directions.OfX(signX)];
            var b = stepsMm[Directions.OfY(signY)];
            var x = wantedMm.Cross(b) / a.Cross(b);
            var y = a.Cross(wantedMm) / a.Cross(b);
            if (Math.Min(x, y) > bestSlack)
            {
                best = (Math.Max(0, x), Math.Max(0, y), signX, signY);
                bestSlack = Math.Min(x, y);
            }
        }

        var share = Math.Min(1, drive.StepsPerTick / (best.X + best.Y));

        // The steps are not at right angles, so rounding each count by itself need not give the nearest place.
        var nearest = (0, 0);
        var leastMiss = double.PositiveInfinity;
        for (var corner = 0; corner < 4; corner++)
        {
            var x = (int)(best.X * share) + corner % 2;
            var y = (int)(best.Y * share) + corner / 2;
            var miss = (Predict(best.SignX * x, best.SignY * y) - wantedMm * share).LengthSquared;
            if (x + y <= drive.StepsPerTick && miss < leastMiss)
            {
                nearest = (best.SignX * x, best.SignY * y);
                leastMiss = miss;
            }
        }

        return nearest;
    }

    public void Learn(int xSteps, int ySteps, Vec2 measuredMm)
    {
        var ix = Directions.OfX(xSteps);
        var iy = Directions.OfY(ySteps);
        var nx = Math.Abs(xSteps);
        var ny = Math.Abs(ySteps);
        covariance[ix * N + ix] += DriftPerRootMm * DriftPerRootMm * nx * drive.StepMm;
        covariance[iy * N + iy] += DriftPerRootMm * DriftPerRootMm * ny * drive.StepMm;

        Span<double> spread = stackalloc double[N];
        for (var i = 0; i < N; i++)
            spread[i] = covariance[i * N + ix] * nx + covariance[i * N + iy] * ny;
        var variance = spread[ix] * nx + spread[iy] * ny + Math.Pow(MoveNoise * (nx + ny), 2) + Math.Pow(CameraNoiseMm / drive.StepMm, 2);

        var surprise = measuredMm - Predict(xSteps, ySteps);
        for (var i = 0; i < N; i++)
        {
            stepsMm[i] = Plausible(stepsMm[i] + surprise * (spread[i] / variance), i);
            for (var j = 0; j < N; j++)
                covariance[i * N + j] -= spread[i] * spread[j] / variance;
        }
    }

    /// <summary>Keeps the four wedges open, whatever a wild measurement says.</summary>
    private Vec2 Plausible(Vec2 stepMm, int direction)
    {
        var own = stepMm.Rotated(-Directions.IdealDeg(direction));
        var forward = Math.Clamp(own.X, 0.3 * drive.StepMm, 2 * drive.StepMm);
        return new Vec2(forward, Math.Clamp(own.Y, -0.85 * forward, 0.85 * forward)).Rotated(Directions.IdealDeg(direction));
    }
}
