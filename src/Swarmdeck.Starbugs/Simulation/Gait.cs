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
    private const double BugGainSpread = 0.08;
    private const double TurnGainSpread = 0.1;

    /// <summary>The scatter of one move, as a share of its length.</summary>
    private const double MoveNoise = 0.02;

    private const double StepNoise = 0.1;

    /// <summary>How far a step wanders from what it was, as a share of it, per square root of a millimetre walked.</summary>
    private const double Drift = 0.001;

    // By drive.
    private static readonly double[] GainSpread = [0.08, 0.18];
    private static readonly double[] AngleSpreadDeg = [8, 14];

    // By drive, then direction: one step in the bug's own frame.
    private readonly Vec2[][] stepsMm;
    private readonly double[] turnStepsDeg;

    public Gait(Random random)
    {
        var gain = 1 + Bounded(random, BugGainSpread);
        stepsMm = [.. Drive.All.Select(drive => Enumerable.Range(0, Directions.Count).Select(direction =>
            Vec2.FromDegrees(Directions.IdealDeg(direction) + Bounded(random, AngleSpreadDeg[drive.Index]))
            * (drive.StepMm * gain * (1 + Bounded(random, GainSpread[drive.Index])))).ToArray())];
        double TurnStepDeg() => Drive.TurnStepDeg * (1 + Bounded(random, TurnGainSpread));
        turnStepsDeg = [TurnStepDeg(), TurnStepDeg()];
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

    public double TurnDeg(int steps, Random random) => steps * turnStepsDeg[steps >= 0 ? 0 : 1] * (1 + Normal.Sample(random, 0, MoveNoise));

    /// <summary>A bug further than this from ideal would not have passed its bench test.</summary>
    private static double Bounded(Random random, double spread) => spread * Math.Clamp(Normal.Sample(random, 0, 1), -2.2, 2.2);
}
