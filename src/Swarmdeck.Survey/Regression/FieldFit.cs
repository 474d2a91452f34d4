using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// Fits a field to any number of a user's readings.
/// <list type="number">
/// <item>Find the best stationary kernel, on a sample of the readings if there are very many.</item>
/// <item>Fit a varying one to each of five folds, and compare the two on the readings that the fold held out.</item>
/// <item>Put all the readings under the better: in one exact process, or in a local field.</item>
/// </list>
/// </summary>
internal static class FieldFit
{
    /// <summary>An exact process costs the cube of its readings in time, and the square in memory.</summary>
    public const int MostExact = 5000;

    /// <summary>Fewer readings cannot show how a length scale varies, and cross-validation would choose by chance.</summary>
    private const int FewestToVary = 100;

    private const int Folds = 5;

    /// <summary>The simpler model stands unless the other makes each held-out reading likelier by this much, in logarithms.</summary>
    private const double LeastGain = 0.02;

    /// <summary>Up to this many readings are fitted as one block, and more in blocks of <see cref="BlockReadings"/>.</summary>
    private const int MostInOneBlock = 400;

    private const int BlockReadings = 100;

    /// <summary>The readings of a sample. Half are whole neighbourhoods, which show the noise, and half are spread over the area.</summary>
    private const int SampleReadings = 2400;

    public static (IField Field, SurveyFit Fit) Of(
        IReadOnlyList<SurveyReading> readings, FitOptions options, CancellationToken cancellation)
    {
        var tree = new ReadingTree(readings);
        var random = new Random(options.Seed);
        var priorMean = options.PriorMeanOf(readings);
        var isLarge = readings.Count > MostExact;
        var blocks = BlocksOf(tree, readings, random);
        var kernel = isLarge
            ? KernelFit.KernelFor(blocks.SelectMany(block => block), options with { Quick = true }, cancellation)
            : KernelFit.KernelFor(readings, options, cancellation);

        double? heldOutGain = null;
        if (options.Model == SurveyModel.Varying || (options is { Model: null, MayVary: true } && readings.Count >= FewestToVary))
        {
            var fit = new ReliefFit(kernel, priorMean, tree.Cell, fitsNoise: options.NoiseStd is null, cancellation);
            (var varying, heldOutGain) = CrossValidate(fit, kernel, priorMean, blocks, random);
            if (options.Model == SurveyModel.Varying || heldOutGain > LeastGain)
                kernel = varying;
        }

        IField field = isLarge
            ? new LocalField(tree, kernel, priorMean, cancellation)
            : new GaussianProcess(kernel, priorMean).Add(readings);
        var lengthsM = kernel.Relief is null ? [] : blocks.SelectMany(block => block).Select(LengthAt).ToList();
        var described = Describe(field) with { ShortestLengthM = lengthsM.Min(), LongestLengthM = lengthsM.Max() };
        return (field, described with { HeldOutGain = heldOutGain });

        double? LengthAt(SurveyReading reading) => kernel.LengthScale * kernel.NodeAt(reading.AtM).Stretch;
    }

    public static SurveyFit Describe(IField field)
    {
        var kernel = field.Kernel;
        return new SurveyFit(kernel.LengthScale, Math.Sqrt(kernel.SignalVariance), Math.Sqrt(kernel.NoiseVariance), field.LogLikelihood)
        {
            Model = kernel.Relief is null ? SurveyModel.Stationary : SurveyModel.Varying,
        };
    }

    /// <summary>The readings, or a sample of them, in groups that are taken to be independent.</summary>
    private static List<SurveyReading[]> BlocksOf(ReadingTree tree, IReadOnlyList<SurveyReading> readings, Random random)
    {
        if (readings.Count <= SampleReadings)
            return [.. tree.Blocks(readings.Count <= MostInOneBlock ? MostInOneBlock : BlockReadings)];

        var neighbourhoods = tree.Blocks(BlockReadings).ToArray();
        random.Shuffle(neighbourhoods);
        var near = neighbourhoods[..(SampleReadings / 2 / neighbourhoods[0].Length)];
        var others = neighbourhoods[near.Length..].SelectMany(block => block).ToArray();
        random.Shuffle(others);
        return [.. near, .. new ReadingTree(others.Take(SampleReadings / 2)).Blocks(BlockReadings)];
    }

    /// <summary>
    /// The varying kernel, which is the mean of the folds' own as that is steadier than one more fit, and by how much the folds' kernels
    /// raise the log density of a held-out reading. Unlike the squared error, that also rewards knowing where the map is unsure.
    /// </summary>
    private static (Matern Varying, double Gain) CrossValidate(
        ReliefFit fit, Matern stationary, double priorMean, List<SurveyReading[]> blocks, Random random)
    {
        blocks.ForEach(random.Shuffle);
        var found = new List<double[]>();
        var gain = 0.0;
        for (var fold = 0; fold < Folds; fold++)
        {
            var kept = blocks.ConvertAll(block => block.Where((_, at) => at % Folds != fold).ToArray());
            found.Add(fit.Search(kept));
            foreach (var (block, known) in blocks.Zip(kept))
            {
                var heldOut = block.Where((_, at) => at % Folds == fold).ToArray();
                gain += LogDensity(fit.KernelAt(found[^1]), known, heldOut) - LogDensity(stationary, known, heldOut);
            }
        }

        var mean = found[0].Select((_, number) => found.Average(at => at[number])).ToArray();
        return (fit.KernelAt(mean), gain / blocks.Sum(block => block.Length));

        double LogDensity(Matern kernel, SurveyReading[] known, SurveyReading[] heldOut)
        {
            var estimates = new GaussianProcess(kernel, priorMean).Add(known).Predict(Array.ConvertAll(heldOut, reading => reading.AtM));
            var noiseStd = Math.Sqrt(kernel.NoiseVariance);
            return estimates.Zip(heldOut, (one, read) => Normal.PDFLn(one.Mean, double.Hypot(one.Std, noiseStd), read.Value)).Sum();
        }
    }
}
