using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>How one bug is believed to move: ideal at first, then as its moves have shown.</summary>
internal sealed class Personality
{
    /// <summary>The weight of the newest turn in a running mean: higher learns sooner, and follows noise more.</summary>
    private const double TurnLearningRate = 0.2;

    private readonly Electronics electronics;

    // By drive.
    private readonly StepEstimator[] steps;

    // From x towards y, then the other way.
    private readonly double[] turnStepsDeg;

    /// <param name="stictions">By drive.</param>
    /// <param name="stored">Of the same drives.</param>
    public Personality(Electronics electronics, IReadOnlyList<Stiction> stictions, BugPersonality? stored = null)
    {
        IEnumerable<Vec2>? StoredStepsMm(Drive drive) =>
            stored?.Steps.Skip(drive.Index * Directions.Count).Take(Directions.Count).Select(StepMmOf);

        this.electronics = electronics;
        steps = [.. electronics.All.Select(drive => new StepEstimator(drive, stictions[drive.Index], StoredStepsMm(drive)))];
        turnStepsDeg = stored is null
            ? [electronics.TurnStepDeg, electronics.TurnStepDeg]
            : [.. stored.Turns.Select(trait => trait.StepDeg)];
    }

    public StepEstimator this[Drive drive] => steps[drive.Index];

    /// <summary>The largest change in any step between two records of a bug, as a share of that step.</summary>
    public static double Difference(BugPersonality before, BugPersonality after)
    {
        var walking = before.Steps.Zip(after.Steps, (was, now) => OwnStepUm(was).DistanceTo(OwnStepUm(now)) / was.StepUm);
        var turning = before.Turns.Zip(after.Turns, (was, now) => Math.Abs(was.StepDeg - now.StepDeg) / was.StepDeg);
        return Math.Max(walking.Max(), turning.Max());
    }

    /// <summary>The steps that make a turn, or as much of it as fits in one tick.</summary>
    public int TurnSteps(double degrees)
    {
        var stepDeg = turnStepsDeg[degrees >= 0 ? 0 : 1];
        return Math.Clamp((int)Math.Round(degrees / stepDeg), -electronics.Fast.StepsPerTick, electronics.Fast.StepsPerTick);
    }

    public double TurnDeg(int turnSteps) => turnSteps * turnStepsDeg[turnSteps >= 0 ? 0 : 1];

    public void LearnTurn(int turnSteps, double measuredDeg)
    {
        var shownDeg = StepEstimator.PlausibleSize(measuredDeg / turnSteps, electronics.TurnStepDeg);
        ref var stepDeg = ref turnStepsDeg[turnSteps >= 0 ? 0 : 1];
        stepDeg += TurnLearningRate * (shownDeg - stepDeg);
    }

    public BugPersonality Describe()
    {
        var traits = new List<StepTrait>();
        var worstDeviation = 0.0;
        foreach (var drive in electronics.All)
        {
            for (var direction = 0; direction < Directions.Count; direction++)
            {
                var ownMm = this[drive][direction].Rotated(-Directions.IdealDeg(direction));
                traits.Add(TraitOf(drive, direction, ownMm));
                worstDeviation = Math.Max(worstDeviation, (ownMm / drive.StepMm).DistanceTo(new Vec2(1, 0)));
            }
        }

        TurnTrait[] turns = [TurnTraitOf("+", turnStepsDeg[0]), TurnTraitOf("-", turnStepsDeg[1])];
        return new BugPersonality(traits, turns, Math.Round(100 * worstDeviation, 1));
    }

    private TurnTrait TurnTraitOf(string direction, double stepDeg) =>
        new(electronics.Fast.FrequencyHz, electronics.Fast.VoltageV, direction, Math.Round(stepDeg, 4));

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
