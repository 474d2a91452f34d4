using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Survey.Model;

/// <summary>
/// Judges a lie of the tether. The rover only pays out along one or reverses along it, so a sound lie proves the whole motion that
/// makes it, and the way back as well.
/// </summary>
internal sealed class TetherVerifier(Place place, double tetherM, double maxTurnDeg)
{
    private const double Rounding = 1e-6;

    /// <summary>The first rule that a tether breaks, or null.</summary>
    /// <param name="blocked">Ways that are known to be blocked.</param>
    public string? FaultOf(IReadOnlyList<Vec2> lieM, IReadOnlyList<Segment> blocked)
    {
        if (lieM.Count == 0 || !Same(lieM[0], place.EntryM))
            return "The tether does not begin at the entry.";
        for (var last = 1; last < lieM.Count; last++)
        {
            var from = lieM[last - 1];
            var to = lieM[last];
            if (blocked.Any(way => (Same(way.From, from) && Same(way.To, to)) || (Same(way.From, to) && Same(way.To, from))))
                return $"The way from {from} to {to} is blocked.";
            if (FaultOfStep(lieM, last) is { } fault)
                return fault;
        }

        return null;
    }

    /// <summary>The rule that is broken by the step to one point of a tether, or null.</summary>
    public string? FaultOfStep(IReadOnlyList<Vec2> lieM, int last)
    {
        var step = new Segment(lieM[last - 1], lieM[last]);
        if (!(place.IsOpen ? place.Floor!.IsClear(step) : IsEdge(step)))
            return $"There is no way from {step.From} to {step.To}.";
        if (last > 1 && TurnDeg(step.From - lieM[last - 2], step.To - step.From) is var turnDeg && turnDeg > maxTurnDeg + Rounding)
            return $"The turn of {turnDeg:0}° at {step.From} is tighter than {maxTurnDeg}°.";

        var lengthM = step.From.DistanceTo(step.To);
        for (var i = 1; i < last; i++)
        {
            var laid = new Segment(lieM[i - 1], lieM[i]);
            lengthM += laid.From.DistanceTo(laid.To);

            // The lines of a graph may pass over each other; on an open floor, to cross the tether is to close a loop.
            if (Same(laid.From, step.To) || (place.IsOpen && i < last - 1 && laid.DistanceTo(step) < Place.ToleranceM))
                return $"The tether closes a loop on the way to {step.To}.";
        }

        return lengthM > tetherM + Rounding ? $"{step.To} needs {lengthM:0.##} m of a tether of {tetherM:0.##} m." : null;
    }

    private static bool Same(Vec2 a, Vec2 b) => a.DistanceTo(b) < Place.ToleranceM;

    private static double TurnDeg(Vec2 before, Vec2 after) =>
        Math.Abs(double.RadiansToDegrees(Math.Atan2(before.Cross(after), before.Dot(after))));

    private bool IsEdge(Segment step) =>
        place.VertexAt(step.From) is >= 0 and var from && Array.Exists(place.WaysFrom[from], way => Same(place.VerticesM[way.To], step.To));
}
