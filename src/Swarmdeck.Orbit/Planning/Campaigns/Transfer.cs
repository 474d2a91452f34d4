using System.Numerics;
using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>One leg worked out in full: its drift orbit under SGP4's own node rate, both manoeuvres, and the final approach.</summary>
internal sealed record Transfer(MeanOrbit Drift, double DepartureMPerS, double ArrivalMPerS, double ApproachMPerS, double ApproachS)
{
    /// <summary>The coast ends this far behind the target, on its orbit.</summary>
    private const double HoldKm = 10;

    /// <summary>Rounds in which the linear estimate is corrected by propagating its drift orbit.</summary>
    private const int Corrections = 5;

    /// <summary>In revolutions. A half or a whole one would leave the plane of the arc open.</summary>
    private static readonly double[] ApproachSpans = [0.3, 0.4, 0.6, 0.7, 0.8, 0.9];

    /// <summary>Null if the theory cannot follow one of the orbits.</summary>
    /// <param name="floorKm">The least distance of the drift orbit from the Earth's centre.</param>
    public static Transfer? Between(TrackedOrbit from, TrackedOrbit to, double departureS, double arrivalS, double floorKm)
    {
        if (WithoutApproach(from, to, departureS, arrivalS, floorKm) is not { } coast)
            return null;

        var (approachMPerS, approachS) = Approach(to.At(arrivalS), to.MeanAt(arrivalS)!.Value.PeriodS);
        return double.IsFinite(approachMPerS) ? coast with { ApproachMPerS = approachMPerS, ApproachS = approachS } : null;
    }

    /// <summary>As <see cref="Between"/>, but for the approach, which is most of the work and hardly depends on the dates.</summary>
    public static Transfer? WithoutApproach(TrackedOrbit from, TrackedOrbit to, double departureS, double arrivalS, double floorKm)
    {
        if (from.MeanAt(departureS) is not { } start || to.MeanAt(arrivalS) is not { } goal)
            return null;

        var idle = TrackedOrbit.Coasting(start, departureS);
        var unchanged = idle.MeanAt(arrivalS)!.Value;
        var speed = start.SpeedMPerS;
        var coastS = arrivalS - departureS;
        var perRad = speed * Math.Max(1e-6, Math.Sin(start.Inclination));
        var levers = DriftEstimate.LeversOf(start, idle.Theory.Rates.Node);
        double NodeGap(MeanOrbit orbit) => perRad * Math.IEEERemainder(goal.Node - orbit.Node, Math.Tau);

        // The eccentricity goes half way to the goal's, as that will be once the perigee has turned.
        var shape = (ShapeOf(unchanged) + ShapeOf(goal)) / 2 * Complex.FromPolarCoordinates(1, start.Perigee - unchanged.Perigee);
        var size = speed * (goal.AxisKm / start.AxisKm - 1) / 2;
        var tilt = speed * (goal.Inclination - start.Inclination);
        var leastSize = DriftEstimate.SizeAtFloor(floorKm, shape.Magnitude, start.AxisKm, speed);
        var gap = NodeGap(unchanged);
        var drift = start;
        var end = unchanged;
        for (var round = 0; round < Corrections; round++)
        {
            var first = new DriftEstimate(gap, size, tilt, levers.Size * coastS, levers.Tilt * coastS, leastSize);
            drift = new MeanOrbit(
                AxisKm: start.AxisKm * (1 + 2 * first.Size / speed),
                Eccentricity: shape.Magnitude,
                Inclination: start.Inclination + first.Tilt / speed,
                Node: start.Node + first.Node / perRad,
                Perigee: shape.Phase,
                Anomaly: start.Perigee + start.Anomaly - shape.Phase);
            if (TrackedOrbit.Coasting(drift, departureS).MeanAt(arrivalS) is not { } drifted)
                return null;

            // What the linear model missed is added to the gap that it is asked to close.
            gap = gap + NodeGap(drifted) - first.Node;
            end = drifted;
        }

        return new Transfer(drift, Manoeuvre(start, drift), Manoeuvre(end, goal), 0, 0);
    }

    /// <summary>Rounded for an itinerary, and not yet screened.</summary>
    public CampaignLeg ToLeg() => new(
        Drift.Shape, Math.Round(DepartureMPerS, 2), Math.Round(ArrivalMPerS, 2), Math.Round(ApproachMPerS, 2), Math.Round(ApproachS), []);

    private static Complex ShapeOf(MeanOrbit orbit) => Complex.FromPolarCoordinates(orbit.Eccentricity, orbit.Perigee);

    /// <summary>Changes of plane, size and eccentricity that are made together add as squares.</summary>
    private static double Manoeuvre(MeanOrbit from, MeanOrbit to) => double.Hypot(
        (from.SpeedMPerS * from.Pole - to.SpeedMPerS * to.Pole).Length, from.SpeedMPerS * (ShapeOf(to) - ShapeOf(from)).Magnitude / 2);

    /// <summary>
    /// The cheapest Lambert arc from the hold point to the target. Both move about a point mass: so near, J2 acts on both alike.
    /// </summary>
    private static (double DeltaVMPerS, double DurationS) Approach(OrbitState target, double periodS)
    {
        var (_, position, velocity) = target;
        var hold = Kepler.Advance(position, velocity, -HoldKm / velocity.Length, Earth.MuKm3PerS2);
        var pole = position.Cross(velocity);
        var choices = new List<(double DeltaVMPerS, double DurationS)>();
        foreach (var span in ApproachSpans)
        {
            var durationS = span * periodS;
            var meeting = Kepler.Advance(position, velocity, durationS, Earth.MuKm3PerS2);
            foreach (var arc in Lambert.Solve(hold.Position, meeting.Position, durationS, Earth.MuKm3PerS2, pole))
            {
                var burnsKmPerS = arc.Departure.DistanceTo(hold.Velocity) + arc.Arrival.DistanceTo(meeting.Velocity);
                choices.Add((1000 * burnsKmPerS, durationS));
            }
        }

        return choices.Count > 0 ? choices.Min() : (double.NaN, 0);
    }
}
