using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// The Matern 3/2 kernel, s (1 + r) exp(-r) with r = √3 d / length (equation 2.1), and the noise of a reading. With a relief it takes the
/// form of Paciorek and Schervish (2004): for two nodes whose ellipses have the mean M, d² is measured by M⁻¹, and the covariance is
/// multiplied by both their stretches and gains and divided by √det M.
/// </summary>
internal readonly record struct Matern(double SignalVariance, double LengthScale, double NoiseVariance)
{
    /// <summary>Beyond this, exp(-r) is nothing, and would soon be a slow subnormal number.</summary>
    private const double FurthestR = 200;

    /// <summary>How the length scale and the signal vary over the area; null if they do not.</summary>
    public Relief? Relief { get; init; }

    /// <summary>The factor on r in (1 + r). Under 1 it mixes in the rougher Matern 1/2, which has none.</summary>
    public double Smoothness { get; init; } = 1;

    public Node NodeAt(Vec2 at) => Relief?.NodeAt(at) ?? Node.Plain(at);

    public double VarianceAt(Node node) => SignalVariance * node.Gain * node.Gain;

    /// <summary>
    /// Fills a panel with covariances: a row for each of <paramref name="down"/>, a column for each of <paramref name="across"/>.
    /// </summary>
    public void Covariances(ReadOnlySpan<Node> down, ReadOnlySpan<Node> across, Panel panel) => Fill(down, across, panel, slopes: false);

    /// <summary>As <see cref="Covariances"/>, but their derivatives by the logarithm of the length scale, for a smoothness of 1.</summary>
    public void Slopes(ReadOnlySpan<Node> down, ReadOnlySpan<Node> across, Panel panel) => Fill(down, across, panel, slopes: true);

    /// <summary>Adds to the slopes of two nodes what comes to them through their covariance k.</summary>
    /// <param name="byLogK">The slope of the likelihood by log k.</param>
    /// <returns>What comes to the smoothness.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ShareOut(double byLogK, in Node a, in Node b, ref NodeSlopes ofA, ref NodeSlopes ofB)
    {
        // With T = Σa + Σb and v = T⁻¹ d: r² = 6 d·v / length², d(r²) = -6 v dT v / length², and d log √det T = trace(T⁻¹ dT) / 2.
        var xx = a.Xx + b.Xx;
        var xy = a.Xy + b.Xy;
        var yy = a.Yy + b.Yy;
        var perDeterminant = 1 / (xx * yy - xy * xy);
        var d = a.At - b.At;
        var v = new Vec2(yy * d.X - xy * d.Y, xx * d.Y - xy * d.X) * perDeterminant;
        var perLength2 = 6 / (LengthScale * LengthScale);
        var r = Math.Sqrt(Math.Abs(perLength2 * d.Dot(v)));
        var bySmoothness = byLogK / (1 + Smoothness * r);
        var byR2 = r > 0 ? (byLogK - Smoothness * bySmoothness) * perLength2 / (2 * r) : 0;
        var byDeterminant = byLogK * perDeterminant / 2;
        var byXx = byR2 * v.X * v.X - byDeterminant * yy;
        var byXy = byR2 * v.X * v.Y + byDeterminant * xy;
        var byYy = byR2 * v.Y * v.Y - byDeterminant * xx;
        ofA = new NodeSlopes(ofA.Xx + byXx, ofA.Xy + byXy, ofA.Yy + byYy, ofA.LogGain + byLogK);
        ofB = new NodeSlopes(ofB.Xx + byXx, ofB.Xy + byXy, ofB.Yy + byYy, ofB.LogGain + byLogK);
        return bySmoothness * r;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(ReadOnlySpan<Node> down, ReadOnlySpan<Node> across, Panel panel, bool slopes)
    {
        Span<double> xs = stackalloc double[Panel.Width];
        Span<double> ys = stackalloc double[Panel.Width];
        Span<double> xxs = stackalloc double[Panel.Width];
        Span<double> xys = stackalloc double[Panel.Width];
        Span<double> yys = stackalloc double[Panel.Width];
        Span<double> factors = stackalloc double[Panel.Width];
        for (var i = 0; i < across.Length; i++)
        {
            (xs[i], ys[i]) = across[i].At;
            xxs[i] = across[i].Xx;
            xys[i] = across[i].Xy;
            yys[i] = across[i].Yy;
            factors[i] = across[i].Stretch * across[i].Gain;
        }

        var perLength = Math.Sqrt(3) / LengthScale;
        for (var lane = 0; lane < across.Length; lane += Vector<double>.Count)
        {
            var x = new Vector<double>(xs[lane..]);
            var y = new Vector<double>(ys[lane..]);
            for (var row = 0; row < down.Length; row++)
            {
                ref readonly var node = ref down[row];
                var dx = x - new Vector<double>(node.At.X);
                var dy = y - new Vector<double>(node.At.Y);
                var squared = dx * dx + dy * dy;
                var scale = new Vector<double>(SignalVariance);
                if (Relief is not null)
                {
                    // These are twice M.
                    var xx = new Vector<double>(xxs[lane..]) + new Vector<double>(node.Xx);
                    var xy = new Vector<double>(xys[lane..]) + new Vector<double>(node.Xy);
                    var yy = new Vector<double>(yys[lane..]) + new Vector<double>(node.Yy);
                    var perDeterminant = new Vector<double>(2) / (xx * yy - xy * xy);
                    squared = Vector.Abs(yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) * perDeterminant;
                    scale *= new Vector<double>(factors[lane..]) * Vector.SquareRoot(2 * perDeterminant) * (node.Stretch * node.Gain);
                }

                var r = Vector.MinNative(Vector.SquareRoot(squared) * perLength, new Vector<double>(FurthestR));
                var polynomial = slopes ? r * r : r * Smoothness + Vector<double>.One;
                var values = polynomial * Vector.Exp(-r) * scale;
                values.CopyTo(panel[row][lane..]);
            }
        }
    }
}
