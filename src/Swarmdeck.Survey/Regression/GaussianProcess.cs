using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>Exact regression with a given kernel and a constant prior mean (Rasmussen and Williams 2006, chapters 2 and 5).</summary>
internal sealed class GaussianProcess(Matern kernel, double priorMean = 0) : IField
{
    private readonly List<Node> points = [];
    private readonly List<double> residuals = [];
    private readonly CholeskyFactor factor = new();
    private double[]? weights;

    public Matern Kernel => kernel;

    public int Count => points.Count;

    public double LogLikelihood => -0.5 * (Misfit + factor.LogDeterminant + Count * Math.Log(Math.Tau));

    private double Misfit => CholeskyFactor.Dot(Weights, CollectionsMarshal.AsSpan(residuals));

    private double[] Weights => weights ??= factor.Solve(CollectionsMarshal.AsSpan(residuals));

    private ReadOnlySpan<Node> Points => CollectionsMarshal.AsSpan(points);

    /// <summary>Takes in more readings, at a cost of n² each. Nothing already known is factored again.</summary>
    public GaussianProcess Add(params IEnumerable<SurveyReading> readings) =>
        Add(readings.Select(reading => (kernel.NodeAt(reading.AtM), reading.Value)));

    /// <summary>The same, for readings whose nodes are known or have a noise of their own.</summary>
    public GaussianProcess Add(IEnumerable<(Node Node, double Value)> readings)
    {
        var leastNoise = double.PositiveInfinity;
        foreach (var (node, value) in readings)
        {
            points.Add(node);
            residuals.Add(value - priorMean);
            leastNoise = Math.Min(leastNoise, kernel.NoiseVariance * node.Noise);
        }

        var panel = new Panel(Count);
        while (factor.Size < Count)
        {
            var first = factor.Size;
            var batch = Batch(Points, first);
            kernel.Covariances(Points[..(first + batch.Length)], batch, panel);
            for (var i = 0; i < batch.Length; i++)
                panel[first + i][i] += kernel.NoiseVariance * batch[i].Noise;
            factor.Grow(panel, batch.Length, leastNoise);
            weights = null;
        }

        return this;
    }

    public IField With(SurveyReading reading)
    {
        var copy = new GaussianProcess(kernel, priorMean);
        copy.points.AddRange(points);
        copy.residuals.AddRange(residuals);
        copy.factor.CopyFrom(factor);
        return copy.Add(reading);
    }

    public double[] Means(params ReadOnlySpan<Vec2> at)
    {
        var nodes = NodesAt(at);
        var means = new double[at.Length];
        var panel = new Panel(Count + 1);
        for (var first = 0; first < at.Length; first += Panel.Width)
            FindMeans(Batch(nodes, first), panel).CopyTo(means.AsSpan(first));
        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Estimate[] Predict(params ReadOnlySpan<Vec2> at)
    {
        var nodes = NodesAt(at);
        var estimates = new Estimate[at.Length];
        var panel = new Panel(Count + 1);
        for (var first = 0; first < at.Length; first += Panel.Width)
        {
            var means = FindMeans(Batch(nodes, first), panel);
            factor.SolveLower(panel);
            for (var i = 0; i < means.Length; i++)
            {
                var variance = kernel.VarianceAt(nodes[first + i]);
                for (var row = 0; row < Count; row++)
                    variance -= panel[row][i] * panel[row][i];
                estimates[first + i] = new Estimate(means[i], Math.Sqrt(Math.Max(0, variance)));
            }
        }

        return estimates;
    }

    public IEnumerable<double[]> Draws(Vec2[] at, int count, Random random)
    {
        var means = Means(at);
        var posterior = PosteriorFactor(NodesAt(at));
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

    /// <summary>
    /// The slopes of <see cref="LogLikelihood"/> by each trait at each reading, the smoothness, and the log noise variance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[][] ByTraits, double BySmoothness, double ByNoise) GradientByReading()
    {
        // The slope by one covariance, which K has twice, is that entry of w wᵀ - K⁻¹; on the diagonal it is half of that.
        var w = Weights;
        var nodes = Points;
        var slopes = new NodeSlopes[Count];
        var bySmoothness = 0.0;
        var byNoise = 0.0;
        var covariances = new Panel(Count);
        foreach (var (first, inverse) in factor.Inverse())
        {
            var batch = Batch(nodes, first);
            kernel.Covariances(nodes[first..], batch, covariances);
            for (var row = first; row < Count; row++)
            {
                var ofInverse = inverse[row];
                var ofK = covariances[row - first];
                for (var i = 0; i < batch.Length && first + i <= row; i++)
                {
                    var byK = (w[row] * w[first + i] - ofInverse[i]) * (first + i == row ? 0.5 : 1);
                    if (first + i == row)
                        byNoise += byK * kernel.NoiseVariance * nodes[row].Noise;
                    bySmoothness += kernel.ShareOut(byK * ofK[i], nodes[row], batch[i], ref slopes[row], ref slopes[first + i]);
                }
            }
        }

        var byReading = points.Zip(slopes, (node, slope) => node.ByTraits(slope)).ToArray();
        var byTraits = Enumerable.Range(0, Node.Traits).Select(trait => Array.ConvertAll(byReading, ofReading => ofReading[trait]));
        return ([.. byTraits], bySmoothness, byNoise);
    }

    private static ReadOnlySpan<Node> Batch(ReadOnlySpan<Node> all, int first) =>
        all.Slice(first, Math.Min(Panel.Width, all.Length - first));

    private Node[] NodesAt(ReadOnlySpan<Vec2> at) => Array.ConvertAll(at.ToArray(), kernel.NodeAt);

    /// <summary>Leaves the covariances with the readings in the panel, and the means in the row after them.</summary>
    private Span<double> FindMeans(ReadOnlySpan<Node> batch, Panel panel)
    {
        kernel.Covariances(Points, batch, panel);
        panel[Count].Fill(-priorMean);
        panel.Eliminate(Count, 0, Weights, -1);
        return panel[Count][..batch.Length];
    }

    private CholeskyFactor PosteriorFactor(Node[] at)
    {
        // Points that are close together make the covariance singular to rounding.
        var jitter = 1e-10 * at.Max(kernel.VarianceAt);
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
