namespace Swarmdeck.Starbugs.Drivers;

/// <summary>The four ways that a bug walks, in the order of every array that holds one value for each.</summary>
internal static class Directions
{
    public const int Count = 4;

    public static IReadOnlyList<string> Names { get; } = ["+x", "-x", "+y", "-y"];

    public static int OfX(int steps) => steps >= 0 ? 0 : 1;

    public static int OfY(int steps) => steps >= 0 ? 2 : 3;

    public static double IdealDeg(int direction) => direction switch { 0 => 0, 1 => 180, 2 => 90, _ => -90 };
}
