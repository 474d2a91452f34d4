namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>Motion on an ellipse about a point mass.</summary>
internal static class Kepler
{
    /// <summary>Ends an iteration that does not settle.</summary>
    private const int MostRounds = 50;

    /// <summary>On an eccentric orbit Newton's first steps can overshoot by whole revolutions.</summary>
    private const double LongestStepRad = 0.9;

    /// <summary>
    /// The x for which x - eCos sin x + eSin cos x is the given angle: Kepler's equation, counted from any point of the orbit.
    /// </summary>
    public static double Solve(double angle, double eCos, double eSin)
    {
        var x = angle;
        for (var round = 0; round < MostRounds; round++)
        {
            var (sin, cos) = Math.SinCos(x);
            var step = (angle - x + eCos * sin - eSin * cos) / (1 - eCos * cos - eSin * sin);
            x += Math.Clamp(step, -LongestStepRad, LongestStepRad);

            // Newton's method squares the error, so after a step this small none is left.
            if (Math.Abs(step) < 1e-8)
                break;
        }

        return x;
    }

    /// <summary>The state after some time, by Lagrange's f and g.</summary>
    public static (Vec3 Position, Vec3 Velocity) Advance(Vec3 position, Vec3 velocity, double time, double mu)
    {
        var r0 = position.Length;
        var a = 1 / (2 / r0 - velocity.LengthSquared / mu);
        var n = Math.Sqrt(mu / (a * a * a));
        var eCos = 1 - r0 / a;
        var eSin = position.Dot(velocity) / Math.Sqrt(mu * a);
        var swept = Solve(n * time - eSin, eCos, -eSin);
        var (sin, cos) = Math.SinCos(swept);
        var f = 1 - a / r0 * (1 - cos);
        var g = time - (swept - sin) / n;
        var end = f * position + g * velocity;
        var fDot = -Math.Sqrt(mu * a) * sin / (end.Length * r0);
        var gDot = 1 - a / end.Length * (1 - cos);
        return (end, fDot * position + gDot * velocity);
    }
}
