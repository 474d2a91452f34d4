using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>
/// How one simulated bug really walks. The paper shows errors of tens of degrees that grow at low drive frequency, but gives no
/// statistics, so every spread here is an assumption.
/// </summary>
internal sealed class Gait
{
    // As shares of an ideal step: how far all of one bug's steps are off together, and each way of turning.
    private const double BugGainSpread = 0.08;
    private const double TurnGainSpread = 0.1;

    /// <summary>The scatter of one move, as a share of its length.</summary>
    private const double MoveNoise = 0.02;

    /// <summary>The scatter of each single step, as a share of it.</summary>
    private const double StepNoise = 0.1;

    /// <summary>A bug further from ideal than this many spreads would not have passed its bench test.</summary>
    private const double MostSpreads = 2.2;

    /// <summary>How far a step wanders from what it was, as a share of it, per square root of a millimetre walked.</summary>
    private const double Drift = 0.001;

    // By drive: how far each direction is off, in size and in angle.
    private static readonly double[] GainSpread = [0.08, 0.18];
    private static readonly double[] AngleSpreadDeg = [8, 14];

    // By drive, then direction: one step in the bug's own frame.
    private readonly Vec2[][] stepsMm;
    private readonly double[] turnStepsDeg;

    public Gait(Random random)
    {
        var gain = 1 + Bounded(random, BugGainSpread);
        stepsMm = [.. Drive.All.Select(drive => DrawSteps(drive, gain, random))];
        turnStepsDeg = [DrawTurnStepDeg(random), DrawTurnStepDeg(random)];
    }

    /// <summary>Where some steps in one direction take the bug, in its own frame.</summary>
    public Vec2 Walk(Drive drive, int direction, int steps, Random random)
    {
        if (steps == 0)
            return default;
        ref var step = ref stepsMm[drive.Index][direction];
        step += Gaussian.Scatter(random) * (Drift * drive.StepMm * Math.Sqrt(steps * drive.StepMm));
        var noiseMm = drive.StepMm * Math.Sqrt(MoveNoise * MoveNoise * steps * steps + StepNoise * StepNoise * steps);
        return step * steps + Gaussian.Scatter(random) * noiseMm;
    }

    public double TurnDeg(int steps, Random random)
    {
        var stepDeg = turnStepsDeg[steps >= 0 ? 0 : 1];
        return steps * stepDeg * (1 + Normal.Sample(random, 0, MoveNoise));
    }

    private static Vec2[] DrawSteps(Drive drive, double bugGain, Random random)
    {
        var steps = new Vec2[Directions.Count];
        for (var direction = 0; direction < steps.Length; direction++)
        {
            var bearingDeg = Directions.IdealDeg(direction) + Bounded(random, AngleSpreadDeg[drive.Index]);
            var lengthMm = drive.StepMm * bugGain * (1 + Bounded(random, GainSpread[drive.Index]));
            steps[direction] = Vec2.FromDegrees(bearingDeg) * lengthMm;
        }

        return steps;
    }

    private static double DrawTurnStepDeg(Random random) => Drive.TurnStepDeg * (1 + Bounded(random, TurnGainSpread));

    private static double Bounded(Random random, double spread) =>
        spread * Math.Clamp(Normal.Sample(random, 0, 1), -MostSpreads, MostSpreads);
}
