using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model.Shapes;

/// <summary>A geometry's outlines, made ready for measuring. All its robots share one.</summary>
internal sealed class ArmShape
{
    /// <summary>With less, what the verifier forgives would let two outlines touch.</summary>
    private const double LeastClearanceMm = 2 * ArmProblem.Slack;

    private static readonly ConditionalWeakTable<ArmOutlines, ArmShape> Made = [];

    private ArmShape(ArmOutlines outlines, string key)
    {
        Alpha = new Outline(outlines.AlphaMm, $"{key}.alphaMm");
        Beta = new Outline(outlines.BetaMm, $"{key}.betaMm");
        ClearanceMm = Math.Max(outlines.ClearanceMm, LeastClearanceMm);
        WidthMm = Beta.CornersMm.Max(corner => corner.Y) - Beta.CornersMm.Min(corner => corner.Y);
    }

    public Outline Alpha { get; }

    public Outline Beta { get; }

    public double ClearanceMm { get; }

    /// <summary>Across the beta arm.</summary>
    public double WidthMm { get; }

    /// <param name="key">Names the outlines in an error.</param>
    public static ArmShape? Of(ArmOutlines? outlines, string key = "outlines") =>
        outlines is null ? null : Made.GetOrAdd(outlines, static (given, name) => new ArmShape(given, name), key);
}
