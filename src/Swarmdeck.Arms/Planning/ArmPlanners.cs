using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning.Direct;
using Swarmdeck.Arms.Planning.Navigation;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning;

internal static class ArmPlanners
{
    /// <summary>A plan's times are whole multiples of this, the tick of SDSS-V's robots, so an upload moves no point in time.</summary>
    public const double ClockS = 0.0005;

    private static readonly IPlanner<ArmProblem>[] All = [new NavigationPlanner(), new DirectPlanner()];

    /// <summary>The default is last.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. All.Select(planner => planner.Name)];

    /// <summary>A whole number of <see cref="ClockS"/>, in the four decimals that hold it.</summary>
    public static double Seconds(double clocks) => Math.Round(clocks * ClockS, 4);

    public static IPlanner<ArmProblem> Named(string? method) => Spelling.Pick("method", method ?? Names[^1], All, planner => planner.Name);
}
