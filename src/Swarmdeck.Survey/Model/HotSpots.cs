using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Model;

/// <summary>The paper's model of a leak (section 2.5): a bell with a standard deviation along each axis.</summary>
internal static class HotSpots
{
    public static double RiseAt(this SurveyHotSpot leak, Vec2 pointM)
    {
        var offsetInSpreads = new Vec2((pointM.X - leak.AtM.X) / leak.SpreadM.X, (pointM.Y - leak.AtM.Y) / leak.SpreadM.Y);
        return leak.Rise * Math.Exp(-offsetInSpreads.LengthSquared / 2);
    }
}
