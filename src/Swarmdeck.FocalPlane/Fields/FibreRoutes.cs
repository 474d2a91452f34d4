using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>A plan that takes a fibre kind's robots to a field, or home.</summary>
public interface IFibreRoute
{
    Plan Plan { get; }

    RouteSource Source { get; }

    /// <summary>The robots that it brings to a target.</summary>
    int Assigned { get; }

    IReadOnlyList<string> Warnings { get; }
}

/// <summary>What is done alike with the routes of every fibre kind.</summary>
public static class FibreRoutes
{
    public static double EndS(this Track track) => track.Points[^1][0];

    public static double MakespanS(this Plan plan) => plan.Tracks.Select(EndS).DefaultIfEmpty().Max();

    /// <param name="durationS">The plan's length, with the kind's allowance for all that closed-loop motion adds.</param>
    public static FieldEstimate ToEstimate(this IFibreRoute route, PlacedField field, double durationS) =>
        new(field.Field.Id, route.Assigned, Math.Round(durationS, 1), field.WarningsWith(route.Warnings));

    public static FieldPreview ToPreview<TScene>(
        this IFibreRoute route, PlacedField field, TScene scene, IReadOnlyList<LeftOutTarget> leftOut)
    {
        var warnings = field.WarningsWith(route.Warnings);
        return new FieldPreview(
            route.Assigned, route.Plan.MakespanS(), WireJson.ToElement(scene), [.. leftOut, .. field.RuledOut], warnings)
        {
            Sky = field.Sky,
        };
    }

    /// <summary>Nothing moves on an unproven plan, wherever it came from.</summary>
    /// <exception cref="TaskFailedException">The verifier found a fault.</exception>
    public static void RequireSafe(this Verdict verdict)
    {
        if (verdict.Faults.Count > 0)
            throw new TaskFailedException($"The verifier refused the plan, so nothing moved: {verdict.Faults[0]}");
    }
}
