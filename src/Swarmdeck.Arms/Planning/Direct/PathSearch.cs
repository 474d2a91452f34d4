using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Improves one robot's path at a time while the others keep theirs, by trying random changes near its clashes.</summary>
internal sealed class PathSearch
{
    // Shares of the present cost that a trial may have: a further knot has to earn its place, and one fewer is worth a little.
    private const float WithMoreKnots = 0.98f;
    private const float WithFewerKnots = 1.01f;

    private readonly Random random;
    private readonly PathMutator mutator;
    private readonly Ramps ramps;
    private readonly JointPath trialSketch = new();
    private readonly JointPath trial;
    private readonly Block[] trialBlocks = new Block[Body.BlockCount];

    // By block of ticks: the weighted overlap of the robot in hand, on its own path and on the trial.
    private readonly float[] costs = new float[Body.BlockCount];
    private readonly float[] trialCosts = new float[Body.BlockCount];

    public PathSearch(int seed, Ramps ramps)
    {
        this.ramps = ramps;
        trial = ramps.NewPath();
        random = new Random(seed);
        mutator = new PathMutator(random, ramps.LastStep);
    }

    /// <param name="pace">The most that each joint turns in a step of a sketch.</param>
    public void SetPace(Joints pace) => mutator.Pace = pace;

    /// <inheritdoc cref="PathMutator.Fold"/>
    public void Fold(Body body)
    {
        mutator.Fold(body);
        body.Redraw();
    }

    /// <summary>Starts a robot afresh on some deep retraction, whatever that costs, to leave a tangle that small changes cannot.</summary>
    public void Restart(Body body)
    {
        mutator.FoldAtRandom(body);
        body.Redraw();
    }

    /// <summary>Tries changes, keeping each that lowers the weighted overlap, until there is none or the tries are used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Improve(Body body, int tries)
    {
        for (var block = 0; block < costs.Length; block++)
            costs[block] = Cost(body, body.Blocks[block], block);

        var total = CostOfBlocks(0, costs.Length - 1);
        for (var tried = 0; tried < tries && total > 0; tried++)
        {
            trialSketch.CopyFrom(body.Sketch);
            mutator.Mutate(body, trialSketch, ramps.StepAt(DrawClashTick(total)));
            ramps.Apply(trialSketch, trial);
            if (TryAdoptTrial(body))
                total = CostOfBlocks(0, costs.Length - 1);
        }
    }

    /// <summary>Whether a robot on this sketch would keep every wanted clearance at the ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsClear(Body body, JointPath sketch)
    {
        ramps.Apply(sketch, trial);
        var (first, last) = trial.Difference(body.Path);
        for (var block = first / Vector<float>.Count; block <= last / Vector<float>.Count; block++)
        {
            body.Sample(trial, trialBlocks, block, block);
            if (Cost(body, trialBlocks[block], block) > 0)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Clashes(Body body, Link link)
    {
        for (var block = 0; block < body.Blocks.Length; block++)
        {
            if (link.Shortfall(body.Blocks[block], block) != Vector<float>.Zero)
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Cost(Body body, in Block sampled, int block)
    {
        var sum = Vector<float>.Zero;
        foreach (var link in body.Links)
            sum += link.Shortfall(sampled, block) * link.Pair.Weight;
        return Vector.Sum(sum);
    }

    /// <summary>Takes the trial path if it is better. Only the blocks that it changes are looked at, and only until it has lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAdoptTrial(Body body)
    {
        var (firstTick, lastTick) = trial.Difference(body.Path);
        var first = firstTick / Vector<float>.Count;
        var last = lastTick / Vector<float>.Count;
        var allowed = CostOfBlocks(first, last);
        if (trialSketch.Count > body.Sketch.Count)
            allowed *= WithMoreKnots;
        else if (trialSketch.Count < body.Sketch.Count)
            allowed *= WithFewerKnots;

        // The blocks that clash now are the likeliest to clash still, so they go first.
        for (var pass = 0; pass < 2; pass++)
        {
            var wantsClashing = pass == 0;
            for (var block = first; block <= last; block++)
            {
                var clashes = costs[block] > 0;
                if (clashes != wantsClashing)
                    continue;
                body.Sample(trial, trialBlocks, block, block);
                trialCosts[block] = Cost(body, trialBlocks[block], block);
                allowed -= trialCosts[block];
                if (allowed < 0)
                    return false;
            }
        }

        body.Sketch.CopyFrom(trialSketch);
        body.Path.CopyFrom(trial);
        body.Unproven = true;
        Array.Copy(trialBlocks, first, body.Blocks, first, last - first + 1);
        Array.Copy(trialCosts, first, costs, first, last - first + 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float CostOfBlocks(int first, int last)
    {
        var sum = 0f;
        for (var block = first; block <= last; block++)
            sum += costs[block];
        return sum;
    }

    /// <summary>A tick, drawn in proportion to the overlap around it.</summary>
    private int DrawClashTick(float totalCost)
    {
        var block = 0;
        var left = totalCost * random.NextSingle() - costs[0];
        while (left > 0 && block < costs.Length - 1)
        {
            block++;
            left -= costs[block];
        }

        return block * Vector<float>.Count + random.Next(Vector<float>.Count);
    }
}
