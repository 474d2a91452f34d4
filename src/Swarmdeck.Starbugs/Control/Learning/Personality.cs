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
        IEnumerable<Vec2>? StoredStepsMm(Drive drive) =>
            stored?.Steps.Skip(drive.Index * Directions.Count).Take(Directions.Count).Select(StepMmOf);

        steps = [.. Drive.All.Select(drive => new StepEstimator(drive, StoredStepsMm(drive)))];
        turnStepsDeg = stored is null ? [Drive.TurnStepDeg, Drive.TurnStepDeg] : [.. stored.Turns.Select(trait => trait.StepDeg)];
    }

    public StepEstimator this[Drive drive] => steps[drive.Index];

    /// <summary>The largest change in any step between two records of a bug, as a share of that step.</summary>
    public static double Difference(BugPersonality a, BugPersonality b) => Math.Max(
        a.Steps.Zip(b.Steps, (x, y) => OwnStepUm(x).DistanceTo(OwnStepUm(y)) / x.StepUm).Max(),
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
                   let stepMm = this[drive][direction].Rotated(-Directions.IdealDeg(direction))
                   select (Drive: drive, Direction: direction, StepMm: stepMm)).ToList();
        var turns = turnStepsDeg.Select((stepDeg, way) =>
            new TurnTrait(Drive.Fast.FrequencyHz, Drive.Fast.VoltageV, way == 0 ? "+" : "-", Math.Round(stepDeg, 4)));
        var deviation = own.Max(step => (step.StepMm / step.Drive.StepMm).DistanceTo(new Vec2(1, 0)));
        return new BugPersonality(
            [.. own.Select(step => TraitOf(step.Drive, step.Direction, step.StepMm))], [.. turns], Math.Round(100 * deviation, 1));
    }

    /// <param name="ownMm">The step, with its ideal direction along x.</param>
    private static StepTrait TraitOf(Drive drive, int direction, Vec2 ownMm)
    {
        var stepUm = Math.Round(1000 * ownMm.Length, 3);
        var angleErrorDeg = Math.Round(double.RadiansToDegrees(Math.Atan2(ownMm.Y, ownMm.X)), 2);
        return new StepTrait(drive.FrequencyHz, drive.VoltageV, Directions.Names[direction], stepUm, angleErrorDeg);
    }

    private static Vec2 StepMmOf(StepTrait trait, int direction) =>
        Vec2.FromDegrees(Directions.IdealDeg(direction) + trait.AngleErrorDeg) * (trait.StepUm / 1000);

    private static Vec2 OwnStepUm(StepTrait trait) => Vec2.FromDegrees(trait.AngleErrorDeg) * trait.StepUm;
}
