namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>Sums of light over some pixels, from which a first guess at their spot follows.</summary>
internal struct Moments
{
    // The variance of a position spread evenly over one pixel.
    private const double PixelVariance = 1.0 / 12;

    // The light times each power of the position.
    private double sumX, sumY, sumXX, sumXY, sumYY;

    public double Flux { readonly get; private set; }

    /// <summary>The length of the light's longer axis over that of its shorter.</summary>
    public readonly double Elongation
    {
        get
        {
            var x = sumX / Flux;
            var y = sumY / Flux;
            var xx = sumXX / Flux - x * x + PixelVariance;
            var xy = sumXY / Flux - x * y;
            var yy = sumYY / Flux - y * y + PixelVariance;

            // The covariance's eigenvalues are (xx + yy ± difference) / 2, and the axes are their roots.
            var difference = double.Hypot(xx - yy, 2 * xy);
            return Math.Sqrt((xx + yy + difference) / (xx + yy - difference));
        }
    }

    /// <summary>Adds pixels of one row, given the sums of their light times 1, x and x squared.</summary>
    public void Add(int y, double light, double lightX, double lightXX)
    {
        Flux += light;
        sumX += lightX;
        sumY += light * y;
        sumXX += lightXX;
        sumXY += lightX * y;
        sumYY += light * y * y;
    }

    public void Add(in Moments other)
    {
        Flux += other.Flux;
        sumX += other.sumX;
        sumY += other.sumY;
        sumXX += other.sumXX;
        sumXY += other.sumXY;
        sumYY += other.sumYY;
    }

    /// <summary>The round Gaussian with the same flux, centre and spread.</summary>
    public readonly Gaussian ToGaussian()
    {
        var x = sumX / Flux;
        var y = sumY / Flux;
        var variance = Math.Max(Gaussian.LeastVariance, ((sumXX + sumYY) / Flux - x * x - y * y) / 2);
        return new Gaussian((float)x, (float)y, (float)(Flux / (Math.Tau * variance)), (float)variance);
    }
}

/// <summary>A round spot of light, in the pixels of a <see cref="Window"/>.</summary>
internal readonly record struct Gaussian(float X, float Y, float Peak, float Variance)
{
    /// <summary>About that of light spread evenly over one pixel; nothing narrower can be told from it.</summary>
    public const float LeastVariance = 0.1f;

    public float Flux => float.Tau * Peak * Variance;
}
