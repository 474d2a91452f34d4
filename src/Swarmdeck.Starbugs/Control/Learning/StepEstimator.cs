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

    // Assumed standard deviations, as shares of an ideal step: of a bug never seen, of a stored personality, of its drift with the root of
    // the distance walked, and of one move.
    private const double UnknownSpread = 0.25;
    private const double StoredSpread = 0.05;
    private const double DriftPerRootMm = 0.002;
    private const double MoveNoise = 0.04;

    // No measurement is believed that makes a step less or more than these shares of an ideal one.
    private const double LeastStepShare = 0.3;
    private const double MostStepShare = 2;

    /// <summary>The tangent of about 40 degrees. At 45, the steps of two directions could fall on one line.</summary>
    private const double MostSlant = 0.85;

    private readonly Drive drive;
    private readonly Stiction stiction;
    private readonly Vec2[] stepsMm;
    private readonly double[] covariance = new double[N * N];

    public StepEstimator(Drive drive, Stiction stiction, IEnumerable<Vec2>? storedMm = null)
    {
        this.drive = drive;
        this.stiction = stiction;
        var idealMm = Enumerable.Range(0, N).Select(direction => Vec2.FromDegrees(Directions.IdealDeg(direction)) * drive.StepMm);
        stepsMm = [.. storedMm ?? idealMm];
        for (var i = 0; i < N; i++)
            covariance[i * N + i] = Math.Pow(storedMm is null ? UnknownSpread : StoredSpread, 2);
    }

    public Vec2 this[int direction] => stepsMm[direction];

    public static double PlausibleSize(double size, double ideal) => Math.Clamp(size, LeastStepShare * ideal, MostStepShare * ideal);

    public Vec2 Predict(int xSteps, int ySteps) =>
        stepsMm[Directions.OfX(xSteps)] * stiction.Made(xSteps) + stepsMm[Directions.OfY(ySteps)] * stiction.Made(ySteps);

    /// <summary>The steps that best make a displacement, or as much of it as fits in one tick.</summary>
    public (int X, int Y) Solve(Vec2 wantedMm)
    {
        var exact = ExactSteps(wantedMm);
        var share = Math.Min(1, Math.Max(1, drive.StepsPerTick - 2 * stiction.LostSteps) / (exact.X + exact.Y));

        // The steps are not at right angles, so rounding each count by itself need not give the nearest place.
        var nearest = (0, 0);
        var leastMiss = double.PositiveInfinity;
        for (var corner = 0; corner < 4; corner++)
        {
            var x = (int)stiction.Needed(exact.X * share) + corner % 2;
            var y = (int)stiction.Needed(exact.Y * share) + corner / 2;
            var miss = (Predict(exact.SignX * x, exact.SignY * y) - wantedMm * share).LengthSquared;
            if (x + y <= drive.StepsPerTick && miss < leastMiss)
            {
                nearest = (exact.SignX * x, exact.SignY * y);
                leastMiss = miss;
            }
        }

        return nearest;
    }

    /// <summary>How many more steps than expected a move lost along each of its axes, by least squares.</summary>
    public double ShortfallSteps(int xSteps, int ySteps, Vec2 measuredMm)
    {
        var oneEachMm = stepsMm[Directions.OfX(xSteps)] * Math.Abs(Math.Sign(xSteps))
            + stepsMm[Directions.OfY(ySteps)] * Math.Abs(Math.Sign(ySteps));
        return (Predict(xSteps, ySteps) - measuredMm).Dot(oneEachMm) / oneEachMm.LengthSquared;
    }

    /// <param name="noiseMm">The standard deviation of the measured displacement.</param>
    public void Learn(int xSteps, int ySteps, Vec2 measuredMm, double noiseMm)
    {
        var ix = Directions.OfX(xSteps);
        var iy = Directions.OfY(ySteps);
        var nx = stiction.Made(xSteps);
        var ny = stiction.Made(ySteps);
        covariance[ix * N + ix] += DriftPerRootMm * DriftPerRootMm * nx * drive.StepMm;
        covariance[iy * N + iy] += DriftPerRootMm * DriftPerRootMm * ny * drive.StepMm;

        // With h the counts of the four steps, spread is P h, the variance of the surprise is h'P h + R, and the gain is their ratio.
        Span<double> spread = stackalloc double[N];
        for (var i = 0; i < N; i++)
            spread[i] = covariance[i * N + ix] * nx + covariance[i * N + iy] * ny;
        var moveVariance = Math.Pow(MoveNoise * (nx + ny), 2) + stiction.Variance(xSteps) + stiction.Variance(ySteps);
        var cameraVariance = Math.Pow(noiseMm / drive.StepMm, 2);
        var variance = spread[ix] * nx + spread[iy] * ny + moveVariance + cameraVariance;

        var surpriseMm = measuredMm - Predict(xSteps, ySteps);
        for (var i = 0; i < N; i++)
        {
            stepsMm[i] = Plausible(stepsMm[i] + surpriseMm * (spread[i] / variance), i);
            for (var j = 0; j < N; j++)
                covariance[i * N + j] -= spread[i] * spread[j] / variance;
        }
    }

    /// <summary>
    /// The unrounded counts that make a displacement, and their directions. The four steps split the plane into four wedges, and the one
    /// that holds the displacement gives no negative count.
    /// </summary>
    private (double X, double Y, int SignX, int SignY) ExactSteps(Vec2 wantedMm)
    {
        var best = (X: 0.0, Y: 0.0, SignX: 1, SignY: 1);
        var bestLesserCount = double.NegativeInfinity;
        for (var wedge = 0; wedge < 4; wedge++)
        {
            var signX = wedge % 2 == 0 ? 1 : -1;
            var signY = wedge < 2 ? 1 : -1;
            var xStepMm = stepsMm[Directions.OfX(signX)];
            var yStepMm = stepsMm[Directions.OfY(signY)];

            // Cramer's rule.
            var x = wantedMm.Cross(yStepMm) / xStepMm.Cross(yStepMm);
            var y = xStepMm.Cross(wantedMm) / xStepMm.Cross(yStepMm);
            if (Math.Min(x, y) > bestLesserCount)
            {
                best = (Math.Max(0, x), Math.Max(0, y), signX, signY);
                bestLesserCount = Math.Min(x, y);
            }
        }

        return best;
    }

    /// <summary>Keeps the four wedges open, whatever a wild measurement says.</summary>
    private Vec2 Plausible(Vec2 stepMm, int direction)
    {
        var ownMm = stepMm.Rotated(-Directions.IdealDeg(direction));
        var forwardMm = PlausibleSize(ownMm.X, drive.StepMm);
        var sidewaysMm = Math.Clamp(ownMm.Y, -MostSlant * forwardMm, MostSlant * forwardMm);
        return new Vec2(forwardMm, sidewaysMm).Rotated(Directions.IdealDeg(direction));
    }
}
