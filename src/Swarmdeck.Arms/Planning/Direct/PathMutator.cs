using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Makes the changes that a <see cref="PathSearch"/> tries: small ones near a clash, and whole retractions.</summary>
/// <param name="lastTick">That of a sketch's last knot.</param>
internal sealed class PathMutator(Random random, int lastTick)
{
    /// <summary>With arms of equal length, this draws the tip straight towards the base.</summary>
    private const double UsualPull = 0.5;

    // One draw from 0 to 1 picks the kind of change, by the first of these bounds that it is under; past them all, a knot is added.
    // Retractions discard all that a path has gained, so they are the rarest.
    private const double RetractBelow = 0.06;
    private const double DropKnotBelow = 0.12;
    private const double MoveKnotBelow = 0.5;
    private const double RetimeBelow = 0.65;

    // Nudges run from 2 to 180 degrees, evenly in the logarithm, as a clash does not tell how large a change it needs.
    private const double LeastNudgeDeg = 2;
    private const double NudgeRange = 90;

    // As shares of the whole time: how far a knot is moved, which keeps it near the clash, and how far other changes reach.
    private const double KnotShiftShare = 0.1;
    private const double ReachShare = 0.25;

    /// <summary>The most that each joint turns in a tick.</summary>
    public Joints Pace { get; set; }

    /// <summary>Folds the arm at once and unfolds it at the last moment, as far as there is time.</summary>
    public void Fold(Body body) => Retract(body, body.Sketch, FoldedBetaDeg(body), new Exit(0, UsualPull), new Exit(0, UsualPull));

    /// <summary>Folds the arm after a random wait and in a random direction, and unfolds it likewise.</summary>
    public void FoldAtRandom(Body body) => Retract(body, body.Sketch, FoldedBetaDeg(body), RandomExit(), RandomExit());

    /// <summary>Makes one random change to a copy of a robot's sketch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mutate(Body body, JointPath path, int clashTick)
    {
        var arm = body.Arm!;
        var kind = random.NextDouble();
        var nudgeDeg = LeastNudgeDeg * Math.Pow(NudgeRange, random.NextDouble());
        var nudge = new Joints(NextSigned(), NextSigned()) * nudgeDeg;

        // The product of two draws favours ticks near the clash. The knot is the one before it or the one after.
        var tick = InnerTick(clashTick + TicksOf(NextSigned() * Math.Abs(NextSigned()) * ReachShare));
        var knot = Math.Clamp(path.LegOf(clashTick) - random.Next(2), 1, Math.Max(1, path.Count - 2));
        var hasInnerKnot = path.Count > 2;

        if (body.Duty == Duty.KeepClear && OneIn(4))
            StopEarly(body, path, nudge);
        else if (kind < RetractBelow)
            Retract(body, path, FoldedBetaDeg(body) + nudge.BetaDeg / 2, RandomExit(), RandomExit());
        else if (kind < DropKnotBelow && hasInnerKnot)
            path.RemoveAt(knot);
        else if (kind < MoveKnotBelow && hasInnerKnot)
            MoveKnot(arm, path, knot, nudge);
        else if (kind < RetimeBelow)
            Retime(arm, path, tick);
        else
            AddKnot(arm, path, tick, nudge, knot);
    }

    private static double FoldedBetaDeg(Body body) => body.Arm!.FoldedBetaDeg(body.Start.BetaDeg);

    private int InnerTick(int tick) => Math.Clamp(tick, 1, lastTick - 1);

    private int TicksOf(double share) => (int)Math.Round(share * lastTick);

    /// <summary>A robot whose end is free stops somewhere on or near its way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StopEarly(Body body, JointPath path, Joints nudge)
    {
        var arm = body.Arm!;
        var tick = InnerTick(random.Next(lastTick));
        var reach = Pace * tick;
        var inTime = (path.At(tick) + nudge).Clamped(body.Start - reach, body.Start + reach);
        var stop = inTime.Clamped(arm.Least, arm.Most);
        path[path.Count - 1] = new Knot(lastTick, stop);
        while (path.Count > 2 && path[path.Count - 2].Tick >= tick)
            path.RemoveAt(path.Count - 2);
        Pin(arm, path, tick, stop);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveKnot(Arm arm, JointPath path, int knot, Joints nudge)
    {
        var (tick, pose) = path[knot];
        path.RemoveAt(knot);
        var newTick = OneIn(2) ? tick : InnerTick(tick + TicksOf(NextSigned() * KnotShiftShare));
        Pin(arm, path, newTick, pose + nudge);
    }

    /// <summary>The robot comes to one of its poses earlier or later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Retime(Arm arm, JointPath path, int tick)
    {
        var formerTick = Math.Clamp(tick + NextSigned() * ReachShare * lastTick, 0, lastTick);
        Pin(arm, path, tick, path.At(formerTick));
    }

    /// <summary>Now and then the new knot replaces one near the clash, so that paths do not only grow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddKnot(Arm arm, JointPath path, int tick, Joints nudge, int nearKnot)
    {
        var pose = path.At(tick) + nudge;
        if (path.Count > 2 && OneIn(3))
            path.RemoveAt(nearKnot);
        Pin(arm, path, tick, pose);
    }

    private void Pin(Arm arm, JointPath path, int tick, Joints pose)
    {
        if (path.Count == JointPath.MostKnots)
            path.RemoveAt(random.Next(1, path.Count - 1));
        path.Pin(tick, pose, arm, Pace);
    }

    /// <summary>Turns beta to an angle at full speed, holds it while alpha turns, and lets it out again to the path's end.</summary>
    private void Retract(Body body, JointPath path, double betaDeg, Exit leaving, Exit arriving)
    {
        var arm = body.Arm!;
        var start = body.Start;
        var end = path.End;
        path.Straight(start, end, lastTick);

        var leaveTick = leaving.WaitTicks;
        var arriveTick = lastTick - arriving.WaitTicks;
        if (leaveTick > 0)
            path.Pin(leaveTick, start, arm, Pace);
        if (arriveTick < lastTick)
            path.Pin(arriveTick, end, arm, Pace);

        var foldedAt = leaveTick + Math.Ceiling(Math.Abs(betaDeg - start.BetaDeg) / Pace.BetaDeg);
        var unfoldingAt = arriveTick - Math.Ceiling(Math.Abs(betaDeg - end.BetaDeg) / Pace.BetaDeg);
        if (foldedAt > unfoldingAt)
        {
            // There is no time to fold fully, so the arm turns back half way.
            foldedAt = (foldedAt + unfoldingAt) / 2;
            unfoldingAt = foldedAt;
        }

        var foldedTick = InnerTick((int)foldedAt);
        var unfoldingTick = InnerTick((int)unfoldingAt);
        var foldedPose = leaving.Retracted(start, betaDeg);
        var unfoldingPose = arriving.Retracted(end, betaDeg);

        // Where alpha has too little time for both poses, each gives way by half.
        var turnDeg = unfoldingPose.AlphaDeg - foldedPose.AlphaDeg;
        var mostDeg = Pace.AlphaDeg * (unfoldingTick - foldedTick);
        var excess = new Joints((turnDeg - Math.Clamp(turnDeg, -mostDeg, mostDeg)) / 2, 0);
        path.Pin(foldedTick, foldedPose + excess, arm, Pace);
        path.Pin(unfoldingTick, unfoldingPose - excess, arm, Pace);
    }

    private Exit RandomExit()
    {
        var waitTicks = OneIn(2) ? 0 : TicksOf(random.NextDouble() * ReachShare);
        return new Exit(waitTicks, UsualPull + NextSigned());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool OneIn(int count) => random.Next(count) == 0;

    /// <summary>From -1 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NextSigned() => 2 * random.NextDouble() - 1;

    /// <summary>How an arm leaves its start, or, read backwards, reaches its end.</summary>
    /// <param name="Pull">How far alpha turns against each degree of beta. At 1 the beta arm keeps its direction as it is drawn in.</param>
    private readonly record struct Exit(int WaitTicks, double Pull)
    {
        public Joints Retracted(Joints pose, double betaDeg) => new(pose.AlphaDeg - Pull * (betaDeg - pose.BetaDeg), betaDeg);
    }
}
