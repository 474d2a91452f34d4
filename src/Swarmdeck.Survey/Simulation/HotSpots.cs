using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Simulation;

/// <summary>The shapes of simulated leaks. The paper's (section 2.5) is the bell.</summary>
internal static class HotSpots
{
    /// <summary>The distance, in standard deviations, at which a bell has half its height.</summary>
    private static readonly double HalfWidth = Math.Sqrt(2 * Math.Log(2));

    public static double RiseAt(this SurveyHotSpot leak, Vec2 pointM) =>
        leak.Rise * double.Exp2(-Math.Pow(leak.SpreadsTo(pointM) / HalfWidth, leak.Falloff));

    /// <summary>The distance from its centre, in its spreads along each axis.</summary>
    public static double SpreadsTo(this SurveyHotSpot leak, Vec2 pointM)
    {
        var offsetM = (pointM - leak.AtM).Rotated(-leak.AngleDeg);
        return new Vec2(offsetM.X / leak.SpreadM.X, offsetM.Y / leak.SpreadM.Y).Length;
    }
}
