using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>
/// The Brown-Conrady lens as Lorente et al. (2016, section 4.2.1) restrict it: square pixels, no skew and no r^6 term.
/// </summary>
/// <param name="CentrePx">Where the optical axis meets the sensor.</param>
/// <param name="K1">Radial distortion in r^2.</param>
/// <param name="K2">Radial distortion in r^4.</param>
/// <param name="P1">Tangential distortion along y.</param>
/// <param name="P2">Tangential distortion along x.</param>
public sealed record LensOptics(double FocalLengthPx, Vec2 CentrePx, double K1, double K2, double P1, double P2)
{
    private const int MostSteps = 12;

    // Newton's method squares the error, so what is left after a step of 1e-5 is about 1e-10: 0.0002 micron at 2 m.
    private const double LastStepSquared = 1e-10;

    /// <summary>The direction that a pixel looks in, as (x / z, y / z) with z along the optical axis.</summary>
    public Vec2 RayOf(Vec2 px)
    {
        var seen = (px - CentrePx) * (1 / FocalLengthPx);
        var ray = seen;
        for (var step = 0; step < MostSteps; step++)
        {
            var x = ray.X;
            var y = ray.Y;
            var r2 = ray.LengthSquared;
            var radial = 1 + r2 * (K1 + r2 * K2);

            // The Jacobian of the distortion, which is symmetric.
            var slope = 2 * K1 + 4 * K2 * r2;
            var xx = radial + slope * x * x + 2 * P1 * y + 6 * P2 * x;
            var yy = radial + slope * y * y + 6 * P1 * y + 2 * P2 * x;
            var xy = slope * x * y + 2 * P1 * x + 2 * P2 * y;
            var miss = seen - Distorted(ray);
            var change = new Vec2(yy * miss.X - xy * miss.Y, xx * miss.Y - xy * miss.X) * (1 / (xx * yy - xy * xy));
            ray += change;
            if (change.LengthSquared < LastStepSquared)
                break;
        }

        return ray;
    }

    private Vec2 Distorted(Vec2 ray)
    {
        var x = ray.X;
        var y = ray.Y;
        var r2 = ray.LengthSquared;
        var radial = 1 + r2 * (K1 + r2 * K2);
        return new Vec2(x * radial + 2 * P1 * x * y + P2 * (r2 + 2 * x * x), y * radial + P1 * (r2 + 2 * y * y) + 2 * P2 * x * y);
    }
}

/// <summary>A ray as a polynomial in (u, v) = (pixel - centre) / scale, for optics that <see cref="LensOptics"/> does not fit.</summary>
/// <param name="Terms">The factors of u^i v^j for i + j up to the degree, with j counting fastest.</param>
public sealed record PolynomialOptics(int Degree, Vec2 CentrePx, double ScalePx, Vec2[] Terms)
{
    public Vec2 RayOf(Vec2 px)
    {
        var (u, v) = (px - CentrePx) / ScalePx;

        // Horner's rule in v within Horner's rule in u, from the last term back.
        var term = Terms.Length;
        Vec2 ray = default;
        for (var i = Degree; i >= 0; i--)
        {
            Vec2 factor = default;
            for (var j = Degree - i; j >= 0; j--)
                factor = factor * v + Terms[--term];
            ray = ray * u + factor;
        }

        return ray;
    }

    internal static int TermCount(int degree) => (degree + 1) * (degree + 2) / 2;
}
