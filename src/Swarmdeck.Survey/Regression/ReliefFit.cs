using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// Finds the most probable kernel whose lengths and signal vary over the area, from the best one that does not. Its smoothness is free too.
/// Every number that is searched has a standard normal prior. The noise is the same everywhere: one that varied would explain real ridges
/// away, which made maps of terrain worse.
/// </summary>
/// <remarks>The priors were tuned on five real elevation fields.</remarks>
/// <param name="fitsNoise">False keeps the stationary kernel's noise.</param>
internal sealed class ReliefFit(Matern stationary, double priorMean, Bounds bounds, bool fitsNoise, CancellationToken cancellation)
{
    /// <summary>The prior's standard deviation of the logarithm of the noise's variance. That of the smoothness's log odds is 1.</summary>
    private const double NoiseStd = 2;

    /// <summary>The map hardly changes after this many evaluations, though the search has not settled.</summary>
    private const int MostEvaluations = 40;

    /// <summary>A line search may try a step far beyond anything probable, where the exponentials would overflow.</summary>
    private const double FurthestStds = 6;

    /// <summary>The steps that L-BFGS remembers.</summary>
    private const int Memory = 10;

    // The numbers are the weights of each trait in turn, and then these two.
    private const int Smoothness = Node.Traits * Relief.Terms;
    private const int Noise = Smoothness + 1;

    /// <summary>The prior's standard deviation of each trait from place to place. Tuned on terrain, where it matters little.</summary>
    private static readonly double[] BumpStds = [0.1, 0.2, 0.2, 0.2];

    /// <summary>And that of its level.</summary>
    private static readonly double[] LevelStds = [1, 0.3, 0.3, 1];

    public static int Numbers => Noise + 1;

    /// <param name="blocks">Readings in groups that are taken to be independent.</param>
    public double[] Search(IReadOnlyList<SurveyReading[]> blocks)
    {
        var posterior = PosteriorOver(blocks);
        var best = new Optimum(new double[Numbers], double.NegativeInfinity);
        var evaluations = 0;

        // L-BFGS descends, and takes its first step as long as the slope.
        var scale = -1 / Math.Sqrt(blocks.Sum(block => block.Length) + 1);
        var objective = ObjectiveFunction.Gradient(point =>
        {
            evaluations++;
            if (evaluations > MostEvaluations)
                throw new NonConvergenceException();

            double[] at = [.. point.Select(number => Math.Clamp(number, -FurthestStds, FurthestStds))];
            var (value, gradient) = posterior(at);
            if (value > best.Value)
                best = new Optimum(at, value);
            return (scale * value, scale * CreateVector.Dense(gradient));
        });
        try
        {
            new LimitedMemoryBfgsMinimizer(1e-4, 1e-6, 1e-6, Memory).FindMinimum(objective, CreateVector.Dense<double>(Numbers));
        }
        catch (Exception error) when (error is OptimizationException or NonConvergenceException or ArgumentException)
        {
            // The best point so far stands.
        }

        return best.At;
    }

    public Matern KernelAt(double[] at)
    {
        var weights = at[..Smoothness].Select((number, index) => StdOf(index / Relief.Terms, index % Relief.Terms) * number);
        return stationary with
        {
            Relief = new Relief(bounds, [.. weights.Chunk(Relief.Terms)]),
            Smoothness = SpecialFunctions.Logistic(at[Smoothness]),
            NoiseVariance = stationary.NoiseVariance * Math.Exp(fitsNoise ? NoiseStd * at[Noise] : 0),
        };
    }

    /// <summary>The logarithm of the posterior, but for a constant, with its gradient.</summary>
    public Func<double[], (double Value, double[] Gradient)> PosteriorOver(IReadOnlyList<SurveyReading[]> blocks)
    {
        var bumps = blocks.Select(block => Array.ConvertAll(block, reading => Relief.BumpsAt(bounds, reading.AtM))).ToList();
        return at =>
        {
            var kernel = KernelAt(at);
            var gradient = Array.ConvertAll(at, number => -number);
            var likelihood = blocks.Zip(bumps, (block, heights) => AddBlock(kernel, block, heights, gradient)).Sum();
            return (likelihood - CholeskyFactor.Dot(at, at) / 2, gradient);
        };
    }

    private static double StdOf(int trait, int term) => term == Relief.Terms - 1 ? LevelStds[trait] : BumpStds[trait];

    /// <summary>Adds one block's slopes to a gradient, and gives its log likelihood.</summary>
    private double AddBlock(Matern kernel, SurveyReading[] block, double[][] heights, double[] gradient)
    {
        cancellation.ThrowIfCancellationRequested();
        var nodes = block.Zip(heights, (reading, ofReading) => (kernel.Relief!.NodeAt(reading.AtM, ofReading), reading.Value));
        var process = new GaussianProcess(kernel, priorMean).Add(nodes);
        var (byTraits, bySmoothness, byNoise) = process.GradientByReading();
        gradient[Smoothness] += bySmoothness * kernel.Smoothness * (1 - kernel.Smoothness);
        gradient[Noise] += fitsNoise ? NoiseStd * byNoise : 0;
        for (var term = 0; term < Relief.Terms; term++)
        {
            var ofTerm = Array.ConvertAll(heights, ofReading => ofReading[term]);
            for (var trait = 0; trait < Node.Traits; trait++)
                gradient[trait * Relief.Terms + term] += StdOf(trait, term) * CholeskyFactor.Dot(byTraits[trait], ofTerm);
        }

        return process.LogLikelihood;
    }
}
