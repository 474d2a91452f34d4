using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Improves one robot's path at a time while the others keep theirs, by trying random changes near its clashes.</summary>
internal sealed class PathSearch(int seed)
{
    /// <summary>With arms of equal length, this draws the tip straight towards the base.</summary>
    private const double UsualPull = 0.5;

    private readonly Random random = new(seed);
    private readonly JointPath trial = new();
    private readonly Block[] trialBlocks = new Block[Body.BlockCount];
    private readonly float[] costs = new float[Body.BlockCount];
    private readonly float[] trialCosts = new float[Body.BlockCount];

    /// <summary>The most that each joint turns in a tick.</summary>
    public Joints Pace { get; set; }

    /// <summary>Folds the arm at once and unfolds it at the last moment, as far as there is time.</summary>
    public void Fold(Body body)
    {
        Retract(body, body.Path, body.Arm!.FoldedBetaDeg(body.Start.BetaDeg), new Exit(0, UsualPull), new Exit(0, UsualPull));
        body.Resample();
    }

    /// <summary>Starts a robot afresh on some deep retraction, whatever that costs, to leave a tangle that small changes cannot.</summary>
    public void Restart(Body body)
    {
        Retract(body, body.Path, body.Arm!.FoldedBetaDeg(body.Start.BetaDeg), AnyExit(), AnyExit());
        body.Resample();
    }

    /// <summary>Tries changes, keeping each that lowers the weighted overlap, until there is none or the tries are used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Improve(Body body, int tries)
    {
        var total = 0f;
        for (var block = 0; block < costs.Length; block++)
            total += costs[block] = Cost(body, body.Blocks[block], block);
        for (; tries > 0 && total > 0; tries--)
        {
            trial.CopyFrom(body.Path);
            Mutate(body, ClashTick(total));
            if (!Adopt(body))
                continue;
            total = 0;
            foreach (var cost in costs)
                total += cost;
        }
    }

    /// <summary>Whether a robot on this path would keep every wanted clearance at the ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsClear(Body body, JointPath path)
    {
        var (first, last) = path.Difference(body.Path);
        for (var block = first / Vector<float>.Count; block <= last / Vector<float>.Count; block++)
        {
            body.Sample(path, trialBlocks, block, block);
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
    private bool Adopt(Body body)
    {
        var (firstTick, lastTick) = trial.Difference(body.Path);
        var first = firstTick / Vector<float>.Count;
        var last = lastTick / Vector<float>.Count;
        var allowed = 0f;
        for (var block = first; block <= last; block++)
            allowed += costs[block];

        // A further knot has to earn its place, and one fewer is welcome at the same cost.
        allowed *= trial.Count > body.Path.Count ? 0.98f : trial.Count < body.Path.Count ? 1.01f : 1;

        // The blocks that clash now are the likeliest to clash still, so they go first.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var block = first; block <= last; block++)
            {
                if (costs[block] > 0 != (pass == 0))
                    continue;
                body.Sample(trial, trialBlocks, block, block);
                if ((allowed -= trialCosts[block] = Cost(body, trialBlocks[block], block)) < 0)
                    return false;
            }
        }

        body.Path.CopyFrom(trial);
        body.Unproven = true;
        Array.Copy(trialBlocks, first, body.Blocks, first, last - first + 1);
        Array.Copy(trialCosts, first, costs, first, last - first + 1);
        return true;
    }

    /// <summary>A tick, drawn in proportion to the overlap around it.</summary>
    private int ClashTick(float total)
    {
        var block = 0;
        var left = total * random.NextSingle();
        while (block < costs.Length - 1 && (left -= costs[block]) > 0)
            block++;
        return block * Vector<float>.Count + random.Next(Vector<float>.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mutate(Body body, int clashTick)
    {
        var arm = body.Arm!;
        var choice = random.NextDouble();
        var sizeDeg = 2 * Math.Pow(90, random.NextDouble());
        var nudge = new Joints(Signed(), Signed()) * sizeDeg;
        var tick = Inner(clashTick + (int)(Signed() * Math.Abs(Signed()) * JointPath.Ticks / 4));
        var knot = Math.Clamp(trial.LegOf(clashTick) - random.Next(2), 1, Math.Max(1, trial.Count - 2));
        if (body.Duty == Duty.KeepClear && random.Next(4) == 0)
        {
            // Its end is free, so it stops somewhere on or near its way.
            tick = Inner(random.Next(JointPath.Ticks));
            var stop = (trial.At(tick) + nudge).Clamped(body.Start - Pace * tick, body.Start + Pace * tick).Clamped(arm.Least, arm.Most);
            trial[trial.Count - 1] = new Knot(JointPath.LastTick, stop);
            while (trial.Count > 2 && trial[trial.Count - 2].Tick >= tick)
                trial.RemoveAt(trial.Count - 2);
            Pin(arm, tick, stop);
        }
        else if (choice < 0.06)
        {
            Retract(body, trial, arm.FoldedBetaDeg(body.Start.BetaDeg) + nudge.BetaDeg / 2, AnyExit(), AnyExit());
        }
        else if (choice < 0.12 && trial.Count > 2)
        {
            trial.RemoveAt(knot);
        }
        else if (choice < 0.5 && trial.Count > 2)
        {
            var (at, pose) = trial[knot];
            trial.RemoveAt(knot);
            Pin(arm, random.Next(2) == 0 ? at : Inner(at + (int)(Signed() * 12)), pose + nudge);
        }
        else if (choice < 0.65)
        {
            // It comes to the same pose earlier or later.
            Pin(arm, tick, trial.At(Math.Clamp(tick + Signed() * JointPath.Ticks / 4, 0, JointPath.LastTick)));
        }
        else
        {
            var pose = trial.At(tick) + nudge;
            if (trial.Count > 2 && random.Next(3) == 0)
                trial.RemoveAt(knot);
            Pin(arm, tick, pose);
        }
    }

    private void Pin(Arm arm, int tick, Joints pose)
    {
        if (trial.Count == JointPath.MostKnots)
            trial.RemoveAt(random.Next(1, trial.Count - 1));
        trial.Pin(tick, pose, arm, Pace);
    }

    /// <summary>Turns beta to an angle at full speed, holds it while alpha turns, and lets it out again to the path's end.</summary>
    private void Retract(Body body, JointPath path, double betaDeg, Exit leaving, Exit arriving)
    {
        var arm = body.Arm!;
        var start = body.Start;
        var end = path.End;
        path.Straight(start, end);
        var leave = leaving.WaitTicks;
        var arrive = JointPath.LastTick - arriving.WaitTicks;
        if (leave > 0)
            path.Pin(leave, start, arm, Pace);
        if (arrive < JointPath.LastTick)
            path.Pin(arrive, end, arm, Pace);
        var folded = leave + Math.Ceiling(Math.Abs(betaDeg - start.BetaDeg) / Pace.BetaDeg);
        var unfolding = arrive - Math.Ceiling(Math.Abs(betaDeg - end.BetaDeg) / Pace.BetaDeg);
        if (folded > unfolding)
            folded = unfolding = (folded + unfolding) / 2;
        var outward = leaving.From(start, betaDeg);
        var inward = arriving.From(end, betaDeg);
        var first = Inner((int)folded);
        var second = Inner((int)unfolding);

        // Where alpha has too little time for both, each gives way by half.
        var turnDeg = inward.AlphaDeg - outward.AlphaDeg;
        var mostDeg = Pace.AlphaDeg * (second - first);
        var excess = new Joints((turnDeg - Math.Clamp(turnDeg, -mostDeg, mostDeg)) / 2, 0);
        path.Pin(first, outward + excess, arm, Pace);
        path.Pin(second, inward - excess, arm, Pace);
    }

    private static int Inner(int tick) => Math.Clamp(tick, 1, JointPath.LastTick - 1);

    private Exit AnyExit() => new(random.Next(2) == 0 ? 0 : random.Next(JointPath.Ticks / 4), UsualPull + Signed());

    private double Signed() => 2 * random.NextDouble() - 1;

    /// <summary>How an arm leaves its start, or, read backwards, reaches its end.</summary>
    /// <param name="Pull">How far alpha turns against each degree of beta. At 1 the beta arm keeps its direction as it is drawn in.</param>
    private readonly record struct Exit(int WaitTicks, double Pull)
    {
        public Joints From(Joints pose, double betaDeg) => new(pose.AlphaDeg - Pull * (betaDeg - pose.BetaDeg), betaDeg);
    }
}
