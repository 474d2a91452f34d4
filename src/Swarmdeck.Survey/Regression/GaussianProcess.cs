using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>The field at one point. The deviation is that of the field itself, without the noise of a reading.</summary>
internal readonly record struct Estimate(double Mean, double Std);

/// <summary>Exact regression with a given kernel and a constant prior mean (Rasmussen and Williams 2006, chapters 2 and 5).</summary>
internal sealed class GaussianProcess(Matern kernel, double priorMean = 0)
{
    private readonly List<Vec2> points = [];
    private readonly List<double> residuals = [];
    private readonly CholeskyFactor factor = new();
    private double[]? weights;

    public Matern Kernel => kernel;

    public int Count => points.Count;

    public double LogLikelihood => -0.5 * (Misfit + factor.LogDeterminant + Count * Math.Log(Math.Tau));

    private double Misfit => CholeskyFactor.Dot(Weights, CollectionsMarshal.AsSpan(residuals));

    private double[] Weights => weights ??= factor.Solve(CollectionsMarshal.AsSpan(residuals));

    private ReadOnlySpan<Vec2> Points => CollectionsMarshal.AsSpan(points);

    /// <summary>Takes in more readings, at a cost of n² each. Nothing already known is factored again.</summary>
    public GaussianProcess Add(params IEnumerable<SurveyReading> readings)
    {
        foreach (var reading in readings)
        {
            points.Add(reading.AtM);
            residuals.Add(reading.Value - priorMean);
        }

        var panel = new Panel(Count);
        while (factor.Size < Count)
        {
            var first = factor.Size;
            var batch = Batch(Points, first);
            kernel.Covariances(Points[..(first + batch.Length)], batch, panel);
            for (var i = 0; i < batch.Length; i++)
                panel[first + i][i] += kernel.NoiseVariance;
            factor.Grow(panel, batch.Length, kernel.NoiseVariance);
            weights = null;
        }

        return this;
    }

    /// <summary>A process that can take in readings without changing this one.</summary>
    public GaussianProcess Copy()
    {
        var copy = new GaussianProcess(kernel, priorMean);
        copy.points.AddRange(points);
        copy.residuals.AddRange(residuals);
        copy.factor.CopyFrom(factor);
        return copy;
    }

    /// <summary>The means alone, which cost n each where a deviation costs n².</summary>
    public double[] Means(params ReadOnlySpan<Vec2> at)
    {
        var means = new double[at.Length];
        var panel = new Panel(Count + 1);
        for (var first = 0; first < at.Length; first += Panel.Width)
            FindMeans(Batch(at, first), panel).CopyTo(means.AsSpan(first));
        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Estimate[] Predict(params ReadOnlySpan<Vec2> at)
    {
        var estimates = new Estimate[at.Length];
        var panel = new Panel(Count + 1);
        for (var first = 0; first < at.Length; first += Panel.Width)
        {
            var means = FindMeans(Batch(at, first), panel);
            factor.SolveLower(panel);
            for (var i = 0; i < means.Length; i++)
            {
                var variance = kernel.SignalVariance;
                for (var row = 0; row < Count; row++)
                    variance -= panel[row][i] * panel[row][i];
                estimates[first + i] = new Estimate(means[i], Math.Sqrt(Math.Max(0, variance)));
            }
        }

        return estimates;
    }

    /// <summary>Fields that the readings allow, each drawn jointly at the given points.</summary>
    public IEnumerable<double[]> Draws(Vec2[] at, int count, Random random)
    {
        var means = Means(at);
        var posterior = PosteriorFactor(at);
        var normal = new double[at.Length];
        for (var draw = 0; draw < count; draw++)
        {
            MathNet.Numerics.Distributions.Normal.Samples(random, normal, 0, 1);
            yield return [.. posterior.Times(normal).Zip(means, (offset, mean) => mean + offset)];
        }
    }

    /// <summary>
    /// The slopes of <see cref="LogLikelihood"/> by the logarithms of the signal variance, length scale and noise variance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Gradient()
    {
        // Each is half the trace of (w wᵀ - K⁻¹) dK. Only the length scale needs more of K⁻¹ than its diagonal.
        var w = Weights;
        var slopes = new Panel(Count);
        var byLength = 0.0;
        var trace = 0.0;
        foreach (var (first, inverse) in factor.Inverse())
        {
            var batch = Batch(Points, first);
            kernel.Slopes(Points[first..], batch, slopes);
            for (var row = first; row < Count; row++)
            {
                var slope = slopes[row - first][..batch.Length];
                var sum = w[row] * CholeskyFactor.Dot(slope, w.AsSpan(first)) - CholeskyFactor.Dot(slope, inverse[row]);
                var onDiagonal = row - first < batch.Length;
                byLength += onDiagonal ? sum / 2 : sum;
                trace += onDiagonal ? inverse[row][row - first] : 0;
            }
        }

        var byNoise = kernel.NoiseVariance * (CholeskyFactor.Dot(w, w) - trace) / 2;
        return [(Misfit - Count) / 2 - byNoise, byLength, byNoise];
    }

    private static ReadOnlySpan<Vec2> Batch(ReadOnlySpan<Vec2> all, int first) =>
        all.Slice(first, Math.Min(Panel.Width, all.Length - first));

    /// <summary>Leaves the covariances with the readings in the panel, and the means in the row after them.</summary>
    private Span<double> FindMeans(ReadOnlySpan<Vec2> batch, Panel panel)
    {
        kernel.Covariances(Points, batch, panel);
        panel[Count].Fill(-priorMean);
        panel.Eliminate(Count, 0, Weights, -1);
        return panel[Count][..batch.Length];
    }

    private CholeskyFactor PosteriorFactor(Vec2[] at)
    {
        // Points that are close together make the covariance singular to rounding.
        var jitter = 1e-10 * kernel.SignalVariance;
        var posterior = new CholeskyFactor();
        var solved = new Panel(Count + 1);
        var columns = new Panel(at.Length);
        var explained = new List<double[]>();
        for (var first = 0; first < at.Length; first += Panel.Width)
        {
            var batch = Batch(at, first);
            kernel.Covariances(Points, batch, solved);
            factor.SolveLower(solved);
            for (var i = 0; i < batch.Length; i++)
                explained.Add([.. Enumerable.Range(0, Count).Select(row => solved[row][i])]);

            kernel.Covariances(at.AsSpan(0, explained.Count), batch, columns);
            for (var row = 0; row < explained.Count; row++)
            {
                columns[row].CopyTo(solved[Count]);
                solved.Eliminate(Count, 0, explained[row], 1);
                solved[Count].CopyTo(columns[row]);
                if (row >= first)
                    columns[row][row - first] += jitter;
            }

            posterior.Grow(columns, batch.Length, jitter);
        }

        return posterior;
    }
}
