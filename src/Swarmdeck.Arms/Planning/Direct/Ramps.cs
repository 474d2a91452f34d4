using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>
/// Turns a sketch, which may reverse a joint at once, into the path that is driven, which keeps to the acceleration limit.
/// </summary>
/// <remarks>
/// A sketch counts in steps of some ticks each. The path is its mean over the last n steps, so it keeps within the same ranges and speeds,
/// and ends n - 1 steps later. From one step to the next its speed changes by (v(now) - v(n steps ago)) / n, which is at most 2 V / n for a
/// top speed V. So if a step lasts a whole window, n = 2 V / limit is enough for any sketch, and the search need not know of the limit.
/// </remarks>
internal sealed class Ramps
{
    // Past these a sketch would have too few steps to dodge with. What they leave of the limit, Pacing makes up.
    private const int MostTaps = 48;
    private const int FewestSteps = 14;

    /// <summary>The n above.</summary>
    private readonly int taps;

    /// <param name="durationS">About the least that a sketch will take.</param>
    public Ramps(ArmGeometry geometry, double durationS)
    {
        var reversal = (Joints)geometry.SpeedDegPerS * 2;
        taps = (int)Math.Min(MostTaps, Math.Ceiling(default(Joints).TimeTo(reversal, geometry.MostSpeedChange())));
        while (taps > 1 && LastStep * SpeedChanges.WindowS > durationS && LastStepWith(StepTicks + 1) >= Math.Max(FewestSteps, taps))
            StepTicks++;
    }

    public int StepTicks { get; } = 1;

    /// <summary>That of a sketch's last knot.</summary>
    public int LastStep => LastStepWith(StepTicks);

    /// <summary>The step of a sketch that has most to do with a tick of its path.</summary>
    public int StepAt(int tick) => Math.Clamp(tick / StepTicks - (taps - 1) / 2, 0, LastStep);

    public JointPath NewPath() => new(Math.Min(JointPath.Ticks, JointPath.MostKnots * taps + 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(JointPath sketch, JointPath path)
    {
        path.Clear();
        var step = 0;
        for (var knot = 0; knot < sketch.Count; knot++)
        {
            // Each knot of the sketch bends the mean at each step that it spends among the last n.
            for (step = Math.Max(step, sketch[knot].Tick); step < sketch[knot].Tick + taps; step++)
                path.Add(new Knot(step * StepTicks, MeanAt(sketch, step, knot)));
        }

        if (path[path.Count - 1].Tick < JointPath.LastTick)
            path.Add(new Knot(JointPath.LastTick, sketch.End));
    }

    private int LastStepWith(int stepTicks) => JointPath.LastTick / stepTicks - (taps - 1);

    /// <summary>It is summed as differences, so that the mean of a rest is that very pose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Joints MeanAt(JointPath sketch, int step, int nearKnot)
    {
        var newest = sketch.At(step, ref nearKnot);
        var sum = default(Joints);
        for (var ago = 1; ago < taps; ago++)
            sum += sketch.At(step - ago, ref nearKnot) - newest;
        return newest + sum * (1.0 / taps);
    }
}
