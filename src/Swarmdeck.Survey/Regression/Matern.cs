using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>The Matern 3/2 kernel, s (1 + r) exp(-r) with r = √3 d / length (equation 2.1), and the noise of a reading.</summary>
internal readonly record struct Matern(double SignalVariance, double LengthScale, double NoiseVariance)
{
    /// <summary>Beyond this, exp(-r) is nothing, and would soon be a slow subnormal number.</summary>
    private const double FurthestR = 200;

    /// <summary>
    /// Fills a panel with covariances: a row for each of <paramref name="down"/>, a column for each of <paramref name="across"/>.
    /// </summary>
    public void Covariances(ReadOnlySpan<Vec2> down, ReadOnlySpan<Vec2> across, Panel panel) => Fill(down, across, panel, slopes: false);

    /// <summary>As <see cref="Covariances"/>, but their derivatives by the logarithm of the length scale: s r² exp(-r).</summary>
    public void Slopes(ReadOnlySpan<Vec2> down, ReadOnlySpan<Vec2> across, Panel panel) => Fill(down, across, panel, slopes: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(ReadOnlySpan<Vec2> down, ReadOnlySpan<Vec2> across, Panel panel, bool slopes)
    {
        Span<double> xs = stackalloc double[Panel.Width];
        Span<double> ys = stackalloc double[Panel.Width];
        for (var i = 0; i < across.Length; i++)
            (xs[i], ys[i]) = across[i];

        var perLength = Math.Sqrt(3) / LengthScale;
        for (var lane = 0; lane < across.Length; lane += Vector<double>.Count)
        {
            var x = new Vector<double>(xs[lane..]);
            var y = new Vector<double>(ys[lane..]);
            for (var row = 0; row < down.Length; row++)
            {
                var dx = x - new Vector<double>(down[row].X);
                var dy = y - new Vector<double>(down[row].Y);
                var r = Vector.MinNative(Vector.SquareRoot(dx * dx + dy * dy) * perLength, new Vector<double>(FurthestR));
                var polynomial = slopes ? r * r : r + Vector<double>.One;
                var values = polynomial * Vector.Exp(-r) * SignalVariance;
                values.CopyTo(panel[row][lane..]);
            }
        }
    }
}
