namespace Swarmdeck.Starbugs.Drivers;

/// <summary>
/// Something that the instrument can be told to do. Each says what it does to the robots, and one gate decides from that.
/// </summary>
internal abstract record DriverCommand(bool MovesRobots, bool SafeWhileLocked)
{
    /// <summary>For the flight recorder.</summary>
    public virtual string? Summary => null;
}

/// <summary>Cuts the drive to every bug.</summary>
internal sealed record Halt() : DriverCommand(MovesRobots: false, SafeWhileLocked: true);

/// <summary>Back-lights the metrology fibres of these bugs, by their place in the layout, and of no others.</summary>
internal sealed record Light(bool[] Lit) : DriverCommand(MovesRobots: false, SafeWhileLocked: true)
{
    public override string Summary => $"{Lit.Count(on => on)} bugs";
}

/// <summary>One tick of motion, which ends by itself.</summary>
internal sealed record Move(IReadOnlyList<BugMove> Moves) : DriverCommand(MovesRobots: true, SafeWhileLocked: false)
{
    public override string Summary => string.Join(", ", Moves.CountBy(SortOf).Select(sort => $"{sort.Value} {sort.Key}"));

    private static string SortOf(BugMove move)
    {
        if (move.TurnSteps != 0)
            return "turning";
        return move.Drive == Drive.Fast ? "fast" : "precise";
    }
}

/// <summary>The spider puts every bug on the plate, at home and untwisted.</summary>
internal sealed record Deploy() : DriverCommand(MovesRobots: true, SafeWhileLocked: false);

/// <summary>The spider lifts every bug off the plate. It is what saves them when the vacuum fails, so no lock may forbid it.</summary>
internal sealed record Retract() : DriverCommand(MovesRobots: true, SafeWhileLocked: true);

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

/// <summary>The four ways that a bug walks, in the order of every array that holds one value for each.</summary>
internal static class Directions
{
    public const int Count = 4;

    public static IReadOnlyList<string> Names { get; } = ["+x", "-x", "+y", "-y"];

    public static int OfX(int steps) => steps >= 0 ? 0 : 1;

    public static int OfY(int steps) => steps >= 0 ? 2 : 3;

    public static double IdealDeg(int direction) => direction switch { 0 => 0, 1 => 180, 2 => 90, _ => -90 };
}
