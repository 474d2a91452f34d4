using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// Regression on too many readings to take at once. The area is cut into tiles, and each has an exact process of its own on a summary of
/// all the readings: the near ones singly, and those further off as the means of ever larger groups, as Barnes and Hut (1986) sum forces.
/// Unlike the nearest readings alone, that sees across the gaps between tracks and averages noise away. One thread may use it at a time.
/// </summary>
internal sealed class LocalField : IField
{
    /// <summary>The most readings in a tile, and the groups in its summary. A tile costs the cube of the groups.</summary>
    private const int TileReadings = 48;

    private const int Groups = 192;

    /// <summary>The likelihood takes blocks of this many readings to be independent.</summary>
    private const int BlockReadings = 64;

    private readonly ReadingTree tree;
    private readonly double priorMean;
    private readonly CancellationToken cancellation;

    /// <summary>Readings since the tree was made, which every tile takes singly.</summary>
    private readonly SurveyReading[] added;

    public LocalField(ReadingTree tree, Matern kernel, double priorMean, CancellationToken cancellation, params SurveyReading[] added)
    {
        this.tree = tree;
        Kernel = kernel;
        this.priorMean = priorMean;
        this.cancellation = cancellation;
        this.added = added;
    }

    public Matern Kernel { get; }

    public int Count => tree.Count + added.Length;

    public double LogLikelihood => tree.Blocks(BlockReadings).Sum(block => new GaussianProcess(Kernel, priorMean).Add(block).LogLikelihood);

    public double[] Means(params ReadOnlySpan<Vec2> at) => Array.ConvertAll(Predict(at), estimate => estimate.Mean);

    public Estimate[] Predict(params ReadOnlySpan<Vec2> at)
    {
        var estimates = new Estimate[at.Length];
        foreach (var tile in at.ToArray().Index().GroupBy(point => tree.PartAt(point.Item, TileReadings)))
        {
            var found = ProcessOver(tile.Key.Cell).Predict([.. tile.Select(point => point.Item)]);
            foreach (var (point, estimate) in tile.Zip(found))
                estimates[point.Index] = estimate;
        }

        return estimates;
    }

    public IEnumerable<double[]> Draws(Vec2[] at, int count, Random random) => ProcessOver(Bounds.Of(at)).Draws(at, count, random);

    public IField With(SurveyReading reading) => new LocalField(tree, Kernel, priorMean, cancellation, [.. added, reading]);

    /// <summary>Halves whichever group looks largest from the window, until there are enough.</summary>
    private GaussianProcess ProcessOver(Bounds window)
    {
        cancellation.ThrowIfCancellationRequested();
        var whole = new List<ReadingTree>();
        var largestFirst = new PriorityQueue<ReadingTree, double>([(tree, 0.0)]);
        while (whole.Count + largestFirst.Count < Groups && largestFirst.TryDequeue(out var group, out _))
        {
            if (group.RadiusM == 0)
            {
                whole.Add(group);
                continue;
            }

            largestFirst.Enqueue(group.Halves.Low, -LookOf(group.Halves.Low));
            largestFirst.Enqueue(group.Halves.High, -LookOf(group.Halves.High));
        }

        var groups = whole.Concat(largestFirst.UnorderedItems.Select(item => item.Element));
        return new GaussianProcess(Kernel, priorMean).Add(groups.Select(group => (NodeOf(group), group.Mean.Value))).Add(added);

        // A share of the window's size is added, or all the groups would go to a knot of readings inside it.
        double LookOf(ReadingTree group) => group.RadiusM / (window.DistanceTo(group.Mean.AtM) + window.LongerSide / 8 + double.Epsilon);
    }

    /// <summary>
    /// A group has the noise of a mean, and the variance by which the mean of the field over a disc differs from its value at the centre.
    /// That grows as the cube of the radius for a Matern 3/2, and as the radius itself for the rougher part.
    /// </summary>
    private Node NodeOf(ReadingTree group)
    {
        var node = Kernel.NodeAt(group.Mean.AtM);
        var lengths = group.RadiusM / (Kernel.LengthScale * node.Stretch);
        var share = Math.Clamp(lengths * (lengths * lengths + 1 - Kernel.Smoothness), 1e-12, 1);
        return node with { Noise = node.Noise / group.Count + share * Kernel.VarianceAt(node) / Kernel.NoiseVariance };
    }
}
