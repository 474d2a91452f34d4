using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>How one simulated bug really walks. Every spread here is an assumption.</summary>
internal sealed class Gait
{
    /// <summary>How far each way of turning is off, in its logarithm.</summary>
    private const double TurnSpread = 0.1;

    /// <summary>How many times further a precise step's direction is off than a fast one's.</summary>
    private const double PreciseAngleFactor = 1.5;

    /// <summary>The scatter of one move, as a share of its length.</summary>
    private const double MoveNoise = 0.02;

    /// <summary>The scatter of each single step, as a share of it.</summary>
    private const double StepNoise = 0.1;

    /// <summary>A bug further from ideal than this many spreads would not have passed its bench test.</summary>
    private const double MostSpreads = 2.5;

    /// <summary>How far a step wanders from what it was, as a share of it, per square root of a millimetre walked.</summary>
    private const double Drift = 0.001;

    // One step in the bug's own frame, by bearing in quarter turns.
    private readonly Vec2[] fastStepsMm;
    private readonly Vec2[] preciseStepsMm;

    private readonly double[] turnStepsDeg;
    private readonly double stickSteps;

    /// <param name="designed">What the electronics are meant to do.</param>
    public Gait(StarbugSettings designed, Roughness roughness, Random random)
    {
        fastStepsMm = DrawSteps(designed.FastDrive, roughness.FastGait, roughness.GaitDeg, random);
        preciseStepsMm = DrawSteps(designed.PreciseDrive, roughness.PreciseGait, PreciseAngleFactor * roughness.GaitDeg, random);
        turnStepsDeg = [.. Enumerable.Range(0, 2).Select(_ => designed.TurnStepDeg * Math.Exp(Bounded(random, TurnSpread)))];
        stickSteps = roughness.StickSteps * (0.5 + random.NextDouble());
    }

    /// <summary>Where some steps along one axis take the bug, in its own frame.</summary>
    /// <param name="axis">0 for x, and 1 for y.</param>
    public Vec2 Walk(bool isFast, int axis, int steps, Random random)
    {
        var taken = steps == 0 ? 0 : Math.Abs(steps) - (int)((stickSteps + 1) * random.NextDouble());
        if (taken <= 0)
            return default;

        ref var step = ref (isFast ? fastStepsMm : preciseStepsMm)[axis + (steps > 0 ? 0 : 2)];
        step += Gaussian.Scatter(random) * (Drift * step.Length * Math.Sqrt(taken * step.Length));
        var noiseMm = step.Length * Math.Sqrt(MoveNoise * MoveNoise * taken * taken + StepNoise * StepNoise * taken);
        return step * taken + Gaussian.Scatter(random) * noiseMm;
    }

    public double TurnDeg(int steps, Random random) =>
        steps == 0 ? 0 : steps * turnStepsDeg[steps > 0 ? 0 : 1] * (1 + Normal.Sample(random, 0, MoveNoise));

    private static Vec2[] DrawSteps(StarbugDrive drive, double sizeSpread, double angleSpreadDeg, Random random) =>
    [
        .. from quarter in Enumerable.Range(0, 4)
           let bearingDeg = 90 * quarter + Bounded(random, angleSpreadDeg)
           select Vec2.FromDegrees(bearingDeg) * (drive.StepUm / 1000 * Math.Exp(Bounded(random, sizeSpread))),
    ];

    private static double Bounded(Random random, double spread) =>
        spread * Math.Clamp(Normal.Sample(random, 0, 1), -MostSpreads, MostSpreads);
}
