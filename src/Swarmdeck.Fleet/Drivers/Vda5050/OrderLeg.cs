using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>
/// One edge of an order, with the node at its end. Steps along an edge of the site's file make one leg, as the file has it.
/// </summary>
/// <param name="Steps">The roadmap's.</param>
internal sealed record OrderLeg(Waypoint From, IReadOnlyList<Waypoint> Steps)
{
    public Waypoint To => Steps[^1];

    /// <summary>Set where the leg is a whole curve, which the vehicle is to follow by itself.</summary>
    public Nurbs? Trajectory { get; private init; }

    /// <summary>The direction of travel at its end.</summary>
    public double ArrivalRad
    {
        get
        {
            var step = To.PositionM - PointBefore(Steps.Count - 1);
            return Math.Atan2(step.Y, step.X);
        }
    }

    /// <param name="followsCurves">Whether the vehicle takes a trajectory. Any other is given a curve as its straight pieces.</param>
    public static List<OrderLeg> Along(Waypoint from, IReadOnlyList<Waypoint> way, bool followsCurves)
    {
        var legs = new List<OrderLeg>();
        foreach (var edge in Runs(from, way, (step, next) => step.Rules?.IsOnEdgeOf(next.Rules) == true))
        {
            var orders = edge.To.Rules?.Orders;
            var isWhole = orders?.StartNodeId == edge.From.Id && orders.EndNodeId == edge.To.Id;
            if (followsCurves && isWhole && orders!.Terms is [{ Trajectory: { } curve }, ..] && curve.FindFlaw() is null)
                legs.Add(edge with { Trajectory = curve });
            else
                legs.AddRange(Runs(edge.From, edge.Steps, (step, next) => step.Lane?.Id == next.Lane?.Id));
        }
        return legs;
    }

    /// <summary>How many of its steps a vehicle on it has yet to finish. The last counts until the vehicle says that it is done.</summary>
    public int StepsLeftAt(Vec2 positionM) => Steps.Count - Enumerable.Range(0, Steps.Count)
        .MinBy(step => new Segment(PointBefore(step), Steps[step].PositionM).DistanceTo(positionM));

    /// <summary>The way cut wherever two steps do not belong together.</summary>
    private static IEnumerable<OrderLeg> Runs(Waypoint from, IReadOnlyList<Waypoint> way, Func<Waypoint, Waypoint, bool> belongTogether)
    {
        List<Waypoint> run = [];
        foreach (var (index, step) in way.Index())
        {
            run.Add(step);
            if (index + 1 < way.Count && belongTogether(step, way[index + 1]))
                continue;

            yield return new OrderLeg(from, run);
            from = step;
            run = [];
        }
    }

    private Vec2 PointBefore(int step) => step == 0 ? From.PositionM : Steps[step - 1].PositionM;
}
