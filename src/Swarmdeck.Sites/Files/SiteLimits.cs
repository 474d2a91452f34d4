using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// How much a reader takes before it gives up, so that a file that no roadmap could hold costs little. Open-RMF's clinic has 169 lanes,
/// 132 doors and 4 lifts.
/// </summary>
internal static class SiteLimits
{
    /// <summary>A roadmap holds 100,000 at most, and a file may draw each once for either direction.</summary>
    public static void RequireLanes(int count) => Require(count, 250_000, "lanes, counting the pieces of curves");

    public static void RequireDoors(int count) => Require(count, 5000, "doors");

    public static void RequireLifts(int count) => Require(count, 200, "lifts");

    /// <summary>Each overlay's cost grows faster than their number. Open-RMF's airport terminal has 464 on one level.</summary>
    public static void RequireWalls(int count) => Require(count, 20_000, "walls");

    private static void Require(int count, int most, string what)
    {
        if (count > most)
            throw new InputTooLargeException($"The site has more than the limit of {most} {what}.");
    }
}
