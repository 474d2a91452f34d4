using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning.Elastic;
using Swarmdeck.Starbugs.Planning.Tiered;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>The routing methods, by name.</summary>
internal static class StarbugPlanners
{
    public static IReadOnlyList<string> Names { get; } = ["tiered", "best"];

    /// <param name="method">Null means <c>best</c>.</param>
    /// <param name="preferredMarginMm">Room for tracking error, added to the separation wherever that costs no target.</param>
    public static IPlanner<StarbugProblem> Named(string? method, double preferredMarginMm = 0)
    {
        Require.InRange(preferredMarginMm, 0, 100, "preferredMarginMm");
        return method switch
        {
            null or "best" => new ElasticPlanner(preferredMarginMm),
            "tiered" => new TieredPlanner(preferredMarginMm),
            _ => throw Spelling.Unknown("method", method, Names),
        };
    }
}
