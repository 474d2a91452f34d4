namespace Swarmdeck.Starbugs.Drivers;

/// <summary>Steps along the bug's own x axis, then along its y axis; or turning steps. Negative counts go the other way.</summary>
/// <param name="Bug">Its place in the layout.</param>
internal readonly record struct BugMove(int Bug, Drive Drive, int XSteps, int YSteps, int TurnSteps = 0);

/// <summary>
/// A frequency and voltage to drive a bug at, and the step of an ideal bug. No figures are published: these are assumptions.
/// </summary>
internal sealed record Drive(int Index, double FrequencyHz, double VoltageV, double StepMm)
{
    /// <summary>The camera's period, for which each move lasts at most.</summary>
    public const double TickS = 0.25;

    /// <summary>Bugs turn at the fast drive only.</summary>
    public const double TurnStepDeg = 0.15;

    /// <summary>A fifth faster than a plan asks, so that a weak bug keeps up.</summary>
    public static Drive Fast { get; } = new(0, 120, 180, 0.020);

    public static Drive Precise { get; } = new(1, 60, 70, 0.002);

    public static IReadOnlyList<Drive> All { get; } = [Fast, Precise];

    public int StepsPerTick => (int)(FrequencyHz * TickS);
}
