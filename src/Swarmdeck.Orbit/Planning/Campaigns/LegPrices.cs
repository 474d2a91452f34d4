using System.Runtime.CompilerServices;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>The delta-v from one arrival to the next.</summary>
internal delegate double LegPrice(Call from, Call to);

/// <summary>What a leg costs on any two dates: quickly, from each orbit's elements at a few times, or in full.</summary>
internal sealed class LegPrices
{
    /// <summary>
    /// The elements are worked out at this many times, and carried on from the nearest. Only drag bends them, and slowly.
    /// </summary>
    private const int Knots = 48;

    /// <summary>How many of an object's cheapest neighbours are remembered for each of those times.</summary>
    private const int Neighbours = 14;

    /// <summary>
    /// Stands for the final approach, which takes 1 to 2 m/s, so that a mission is not planned to the very end of its budget.
    /// </summary>
    private const double ApproachMPerS = 2;

    /// <summary>The price of a leg that the theory cannot follow: more than any other, and still a number to anneal on.</summary>
    private const double ImpossibleMPerS = 1e5;

    private readonly IReadOnlyList<TrackedOrbit> targets;
    private readonly MissionLimits limits;
    private readonly double knotS;

    // By target, then by knot.
    private readonly Knot[] knots;
    private readonly int[]?[] neighbours;

    public LegPrices(IReadOnlyList<TrackedOrbit> targets, MissionLimits limits)
    {
        this.targets = targets;
        this.limits = limits;
        knotS = Math.Max(1, limits.LastArrivalS) / (Knots - 1);
        knots = [.. targets.SelectMany(target => Enumerable.Range(0, Knots).Select(knot => Knot.Of(target.MeanAt(knot * knotS))))];
        neighbours = new int[knots.Length][];
    }

    public int Targets => targets.Count;

    /// <summary>By <see cref="DriftEstimate"/> alone, which is far quicker, and within a few per cent for a cheap leg.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Quick(Call from, Call to)
    {
        var start = At(from.Target, from.TimeS);
        var goal = At(to.Target, to.TimeS);
        var elapsedS = to.TimeS - from.TimeS;
        var coastS = elapsedS - limits.StayS;
        var speed = start.SpeedMPerS;
        var size = speed * (goal.AxisKm / start.AxisKm - 1) / 2;
        var tilt = speed * (goal.Inclination - start.Inclination);
        var gap = goal.Node - start.Node - start.NodeRate * elapsedS;
        gap -= Math.Tau * Math.Round(gap * (1 / Math.Tau));

        // The two eccentricities as vectors at the arrival: their difference is paid for, and their mean is the drift orbit's.
        var squares = start.Eccentricity * start.Eccentricity + goal.Eccentricity * goal.Eccentricity;
        var product = 2 * start.Eccentricity * goal.Eccentricity * Math.Cos(goal.Perigee - start.Perigee - start.PerigeeRate * elapsedS);
        var leastSize = DriftEstimate.SizeAtFloor(limits.FloorKm, Math.Sqrt(Math.Abs(squares + product)) / 2, start.AxisKm, speed);
        var first = new DriftEstimate(speed * start.SinI * gap, size, tilt, start.SizeLever * coastS, start.TiltLever * coastS, leastSize);
        var cost = first.CostOfBoth(size, tilt, speed * speed * Math.Abs(squares - product) / 16);
        return cost < ImpossibleMPerS ? cost + ApproachMPerS : ImpossibleMPerS;
    }

    /// <summary>As the itinerary will have it.</summary>
    public double Full(Call from, Call to)
    {
        var way = Transfer.WithoutApproach(targets[from.Target], targets[to.Target], from.TimeS + limits.StayS, to.TimeS, limits.FloorKm);
        var cost = way?.DepartureMPerS + way?.ArrivalMPerS;
        return cost < ImpossibleMPerS ? cost.Value + ApproachMPerS : ImpossibleMPerS;
    }

    /// <summary>One of the objects that are cheapest to reach from an arrival at about its time. There must be another.</summary>
    public int DrawNeighbour(Call call, SplitMixRandom random)
    {
        var knot = Math.Clamp((int)(call.TimeS / knotS + random.Share()), 0, Knots - 1);
        var near = neighbours[call.Target * Knots + knot] ??= Cheapest(call with { TimeS = knot * knotS });
        return near[random.Below(near.Length)];
    }

    private int[] Cheapest(Call call)
    {
        var usualGapS = Math.Clamp(limits.LongestSpanS / Math.Max(1, limits.MostObjects - 1), limits.ShortestGapS, limits.LongestGapS);
        var from = call with { TimeS = call.TimeS - usualGapS / 2 };
        var others = Enumerable.Range(0, Targets).Where(other => other != call.Target);
        return [.. others.OrderBy(other => Quick(from, new Call(other, from.TimeS + usualGapS))).Take(Neighbours)];
    }

    /// <summary>What changes slowly is the nearest knot's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Knot At(int target, double timeS)
    {
        var nearest = Math.Clamp((int)(timeS / knotS + 0.5), 0, Knots - 1);
        ref readonly var knot = ref knots[target * Knots + nearest];
        var sinceS = timeS - nearest * knotS;
        return knot with { Node = knot.Node + knot.NodeRate * sinceS, Perigee = knot.Perigee + knot.PerigeeRate * sinceS };
    }

    /// <summary>An orbit at one time, with its rates in each second. All zero where the theory fails, which makes a price NaN.</summary>
    private readonly record struct Knot(
        double AxisKm, double SpeedMPerS, double Eccentricity, double Inclination, double SinI, double Node, double NodeRate,
        double Perigee, double PerigeeRate, double SizeLever, double TiltLever)
    {
        public static Knot Of(MeanOrbit? found)
        {
            if (found is not { } orbit)
                return default;

            var rates = new Sgp4(orbit, bstar: 0).Rates;
            var levers = DriftEstimate.LeversOf(orbit, rates.Node);
            return new Knot(
                orbit.AxisKm, orbit.SpeedMPerS, orbit.Eccentricity, orbit.Inclination, Math.Sin(orbit.Inclination), orbit.Node, rates.Node,
                orbit.Perigee, rates.Perigee, levers.Size, levers.Tilt);
        }
    }
}
