using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Model;

internal static class SoughtLeaks
{
    /// <summary>
    /// A reading sees a leak from a little over 2 spreads away, so this many of the smallest is the scale on which a search works.
    /// </summary>
    private const double WorkingSpreads = 2.2;

    /// <summary>The spread for which peaks are told apart and homed in on. Larger leaks need no scale of their own.</summary>
    public static double WorkingSpreadM(this SurveySoughtLeak leak) => Math.Min(leak.LargestSpreadM, WorkingSpreads * leak.SmallestSpreadM);
}
