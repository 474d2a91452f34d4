using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>How one bug is believed to move: ideal at first, then as its moves have shown.</summary>
internal sealed class Personality
{
    private const double TurnLearningRate = 0.2;

    private readonly StepEstimator[] steps;
    private readonly double[] turnStepsDeg;

    public Personality(BugPersonality? stored = null)
    {
        steps = [.. Drive.All.Select(drive => new StepEstimator(drive, stored?.Steps.Skip(drive.Index * Directions.Count).Take(Directions.Count)
            .Select((trait, direction) => Vec2.FromDegrees(Directions.IdealDeg(direction) + trait.AngleErrorDeg) * (trait.StepUm / 1000))))];
        turnStepsDeg = stored is null ? [Drive.TurnStepDeg, Drive.TurnStepDeg] : [.. stored.Turns.Select(trait => trait.StepDeg)];
    }

    public StepEstimator this[Drive drive] => steps[drive.Index];

    /// <summary>The largest change in any step between two records of a bug, as a share of that step.</summary>
    public static double Difference(BugPersonality a, BugPersonality b) => Math.Max(
        a.Steps.Zip(b.Steps, (x, y) => (Vec2.FromDegrees(x.AngleErrorDeg) * x.StepUm).DistanceTo(Vec2.FromDegrees(y.AngleErrorDeg) * y.StepUm) / x.StepUm).Max(),
        a.Turns.Zip(b.Turns, (x, y) => Math.Abs(x.StepDeg - y.StepDeg) / x.StepDeg).Max());

    public int TurnSteps(double degrees) =>
        Math.Clamp((int)Math.Round(degrees / turnStepsDeg[degrees >= 0 ? 0 : 1]), -Drive.Fast.StepsPerTick, Drive.Fast.StepsPerTick);

    public void LearnTurn(int turnSteps, double measuredDeg)
    {
        ref var stepDeg = ref turnStepsDeg[turnSteps >= 0 ? 0 : 1];
        stepDeg += TurnLearningRate * (Math.Clamp(measuredDeg / turnSteps, 0.3 * Drive.TurnStepDeg, 2 * Drive.TurnStepDeg) - stepDeg);
    }

    public BugPersonality Describe()
    {
        var own = (from drive in Drive.All
                   from direction in Enumerable.Range(0, Directions.Count)
                   select (Drive: drive, Direction: direction, StepMm: this[drive][direction].Rotated(-Directions.IdealDeg(direction)))).ToList();
        return new BugPersonality(
            [.. own.Select(step => new StepTrait(step.Drive.FrequencyHz, step.Drive.VoltageV, Directions.Names[step.Direction],
                Math.Round(1000 * step.StepMm.Length, 3), Math.Round(double.RadiansToDegrees(Math.Atan2(step.StepMm.Y, step.StepMm.X)), 2)))],
            [.. turnStepsDeg.Select((stepDeg, way) => new TurnTrait(Drive.Fast.FrequencyHz, Drive.Fast.VoltageV, way == 0 ? "+" : "-", Math.Round(stepDeg, 4)))],
            Math.Round(100 * own.Max(step => (step.StepMm / step.Drive.StepMm).DistanceTo(new Vec2(1, 0))), 1));
    }
}
