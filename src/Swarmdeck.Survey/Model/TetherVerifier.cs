using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Survey.Model;

/// <summary>
/// Judges a path of the tether. The rover only pays out along one or reverses along it, so a sound path proves the whole motion that
/// makes it, and the way back as well.
/// </summary>
internal sealed class TetherVerifier(Place place, double tetherM, double maxTurnDeg)
{
    /// <summary>Lets a length or a bend of exactly its limit pass.</summary>
    private const double Rounding = 1e-6;

    /// <summary>The first rule that a tether breaks, or null.</summary>
    /// <param name="blocked">Ways that are known to be blocked.</param>
    public string? FaultOf(IReadOnlyList<Vec2> pathM, IReadOnlyList<Segment> blocked)
    {
        if (pathM.Count == 0 || !Same(pathM[0], place.EntryM))
            return "The tether does not begin at the entry.";
        for (var last = 1; last < pathM.Count; last++)
        {
            var from = pathM[last - 1];
            var to = pathM[last];
            if (blocked.Any(way => (Same(way.From, from) && Same(way.To, to)) || (Same(way.From, to) && Same(way.To, from))))
                return $"The way from {from} to {to} is blocked.";
            if (FaultOfStep(pathM, last) is { } fault)
                return fault;
        }

        return null;
    }

    /// <summary>The rule that is broken by the step to one point of a tether, or null.</summary>
    private string? FaultOfStep(IReadOnlyList<Vec2> pathM, int last)
    {
        var step = new Segment(pathM[last - 1], pathM[last]);
        var isDrivable = place.IsOpen ? place.Floor!.IsClear(step) : IsEdge(step);
        if (!isDrivable)
            return $"There is no way from {step.From} to {step.To}.";

        var turnDeg = last > 1 ? TurnDeg(step.From - pathM[last - 2], step.To - step.From) : 0;
        if (turnDeg > maxTurnDeg + Rounding)
            return $"The turn of {turnDeg:0}° at {step.From} is tighter than {maxTurnDeg}°.";

        var lengthM = step.From.DistanceTo(step.To);
        for (var i = 1; i < last; i++)
        {
            var laid = new Segment(pathM[i - 1], pathM[i]);
            lengthM += laid.From.DistanceTo(laid.To);

            // The lines of a graph may pass over each other; on an open floor, to cross the tether is to close a loop.
            var crosses = place.IsOpen && i < last - 1 && laid.DistanceTo(step) < Place.ToleranceM;
            if (crosses || Same(laid.From, step.To))
                return $"The tether closes a loop on the way to {step.To}.";
        }

        return lengthM > tetherM + Rounding ? $"{step.To} needs {lengthM:0.##} m of a tether of {tetherM:0.##} m." : null;
    }

    private static bool Same(Vec2 a, Vec2 b) => a.DistanceTo(b) < Place.ToleranceM;

    private static double TurnDeg(Vec2 before, Vec2 after) =>
        Math.Abs(double.RadiansToDegrees(Math.Atan2(before.Cross(after), before.Dot(after))));

    private bool IsEdge(Segment step)
    {
        var from = place.VertexAt(step.From);
        return from >= 0 && Array.Exists(place.WaysFrom[from], way => Same(place.VerticesM[way.To], step.To));
    }
}
