namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>
/// An orbit that keeps step with the turning Earth. Its longitude λ over the Earth and its mean motion n have no closed form, so the
/// theory integrates them from the epoch in fixed steps, by Taylor series. Times are in minutes.
/// </summary>
internal sealed class Resonance
{
    private const double StepMinutes = 720;
    private const double EarthTurnRad = 4.37526908801129966e-3;

    private readonly ResonanceTerm[] terms;
    private readonly bool isDaily;
    private readonly double siderealRad;
    private readonly double firstPerigee;
    private readonly double perigeeRate;

    /// <summary>The rate of λ less n.</summary>
    private readonly double longitudeDrift;

    // The steps taken so far in each direction, so that following an object for a year does not cost the square of that.
    private readonly List<State> later;
    private readonly List<State> earlier;
    private readonly Lock stepping = new();

    private Resonance(MeanOrbit orbit, bool isDaily, double siderealRad, AngleRates gravity, AngleRates all)
    {
        terms = isDaily ? ResonanceTerms.OfOneDay(orbit) : ResonanceTerms.OfHalfADay(orbit);
        this.isDaily = isDaily;
        this.siderealRad = siderealRad;
        firstPerigee = orbit.Perigee;
        perigeeRate = gravity.Perigee;
        var motion = 60 * orbit.MotionRadPerS;
        longitudeDrift = all.Anomaly + Lead(all.Node, all.Perigee, EarthTurnRad) - motion;
        later = [new State(orbit.Anomaly + Lead(orbit.Node, orbit.Perigee, siderealRad), motion)];
        earlier = [later[0]];
    }

    /// <summary>Null for an orbit that is in no resonance.</summary>
    /// <param name="gravity">The secular rates under the Earth alone; <paramref name="all"/> has the Sun's and the Moon's too.</param>
    public static Resonance? Of(MeanOrbit orbit, double siderealRad, AngleRates gravity, AngleRates all) =>
        (60 * orbit.MotionRadPerS, orbit.Eccentricity) switch
        {
            ( > 0.0034906585 and < 0.0052359877, _) => new Resonance(orbit, isDaily: true, siderealRad, gravity, all),
            ( >= 8.26e-3 and <= 9.24e-3, >= 0.5) => new Resonance(orbit, isDaily: false, siderealRad, gravity, all),
            _ => null,
        };

    /// <summary>Gives an orbit, which has the node and perigee of some minutes after the epoch, the size and anomaly of then.</summary>
    public MeanOrbit Apply(MeanOrbit orbit, double minutes)
    {
        var step = Math.CopySign(StepMinutes, minutes);
        var whole = (int)(minutes / step);
        var now = Advance(AfterSteps(whole, step), whole * step, minutes - whole * step);
        return orbit with
        {
            AxisKm = Math.Cbrt(Earth.MuKm3PerS2 / Math.Pow(now.Motion / 60, 2)),
            Anomaly = now.Longitude - Lead(orbit.Node, orbit.Perigee, siderealRad + EarthTurnRad * minutes),
        };
    }

    /// <summary>λ less the mean anomaly; or, given rates, the rate of that.</summary>
    private double Lead(double node, double perigee, double sidereal) => isDaily ? node + perigee - sidereal : 2 * (node - sidereal);

    private State AfterSteps(int count, double step)
    {
        lock (stepping)
        {
            var states = step > 0 ? later : earlier;
            while (states.Count <= count)
                states.Add(Advance(states[^1], (states.Count - 1) * step, step));
            return states[count];
        }
    }

    private State Advance(State from, double fromMinutes, double span)
    {
        var perigee = firstPerigee + perigeeRate * fromMinutes;
        var motionRate = 0.0;
        var byLongitude = 0.0;
        foreach (var term in terms)
        {
            var (sin, cos) = Math.SinCos(term.Longitudes * from.Longitude + term.Perigees * perigee - term.Phase);
            motionRate += term.Size * sin;
            byLongitude += term.Size * term.Longitudes * cos;
        }

        var longitudeRate = from.Motion + longitudeDrift;
        return new State(
            from.Longitude + span * (longitudeRate + span / 2 * motionRate),
            from.Motion + span * (motionRate + span / 2 * byLongitude * longitudeRate));
    }

    private readonly record struct State(double Longitude, double Motion);
}
