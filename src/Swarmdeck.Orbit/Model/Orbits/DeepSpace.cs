namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>The secular rates of an orbit's three angles, in radians a minute.</summary>
internal readonly record struct AngleRates(double Node, double Perigee, double Anomaly);

/// <summary>
/// What SGP4 adds for a period of 225 minutes or more: the Sun, the Moon and resonance with the Earth's rotation. It follows Spacetrack
/// Report 3 (SDP4), with the choices of Vallado et al. (AIAA 2006-6753) in their "improved" mode. Times are in minutes.
/// </summary>
internal sealed class DeepSpace
{
    /// <summary>Within this of the equator, 3°, the secular turn of the node is left out, as it divides by sin i.</summary>
    private const double EquatorialRad = 5.2359877e-2;

    /// <summary>Under this inclination the periodic terms are applied in Lyddane's form, which does not.</summary>
    private const double LyddaneRad = 0.2;

    private static readonly DateTime LunarEpoch = new(1899, 12, 31, 12, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime J2000 = new(2000, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly ThirdBody sun;
    private readonly ThirdBody moon;
    private readonly Perturbation rate;
    private readonly AngleRates turning;
    private readonly Resonance? resonance;

    /// <param name="gravity">The secular rates under the Earth's oblateness.</param>
    public DeepSpace(MeanOrbit orbit, DateTime epoch, AngleRates gravity)
    {
        var day = (epoch - LunarEpoch).TotalDays;
        sun = ThirdBody.Sun(orbit, day);
        moon = ThirdBody.Moon(orbit, day);
        rate = sun.Rate + moon.Rate;

        var isEquatorial = orbit.Inclination is < EquatorialRad or > Math.PI - EquatorialRad;
        var nodeRate = isEquatorial ? 0 : rate.Node / Math.Sin(orbit.Inclination);
        turning = new AngleRates(nodeRate, rate.Perigee - Math.Cos(orbit.Inclination) * nodeRate, rate.Anomaly);
        var all = new AngleRates(gravity.Node + turning.Node, gravity.Perigee + turning.Perigee, gravity.Anomaly + turning.Anomaly);
        resonance = Resonance.Of(orbit, SiderealRad(epoch), gravity, all);
    }

    /// <summary>Adds the secular effects and those of resonance to an orbit that has the Earth's own.</summary>
    public MeanOrbit WithSecular(MeanOrbit orbit, double minutes)
    {
        var moved = orbit with
        {
            Eccentricity = orbit.Eccentricity + rate.Eccentricity * minutes,
            Inclination = orbit.Inclination + rate.Inclination * minutes,
            Node = orbit.Node + turning.Node * minutes,
            Perigee = orbit.Perigee + turning.Perigee * minutes,
            Anomaly = orbit.Anomaly + turning.Anomaly * minutes,
        };
        return resonance?.Apply(moved, minutes) ?? moved;
    }

    /// <summary>Adds the terms that follow the Sun and the Moon round their own orbits.</summary>
    public MeanOrbit WithPeriodic(MeanOrbit orbit, double minutes)
    {
        var change = sun.At(minutes) + moon.At(minutes);
        var inclination = orbit.Inclination + change.Inclination;
        var (sin, cos) = Math.SinCos(inclination);
        var node = orbit.Node % Math.Tau;
        var nodeTurn = change.Node / sin;
        var perigeeTurn = change.Perigee;
        if (inclination < LyddaneRad)
        {
            // The pole is moved as a vector. The theory's longitude, M + ω + Ω cos i, also changes with i.
            nodeTurn = Math.Atan2(change.Node, sin + change.Inclination * cos);
            perigeeTurn -= change.Inclination * node * sin;
        }

        // A negative inclination is the same plane, with the other node ascending.
        var flip = inclination < 0 ? Math.PI : 0;
        return new MeanOrbit(
            orbit.AxisKm, orbit.Eccentricity + change.Eccentricity, Math.Abs(inclination), node + nodeTurn + flip,
            orbit.Perigee + perigeeTurn - cos * nodeTurn - flip, orbit.Anomaly + change.Anomaly);
    }

    /// <summary>Greenwich mean sidereal time by the IAU's 1982 formula, with UTC for UT1.</summary>
    private static double SiderealRad(DateTime time)
    {
        var centuries = (time - J2000).TotalDays / 36_525;
        var seconds = 67_310.54841 + centuries * (876_600.0 * 3600 + 8_640_184.812866 + centuries * (0.093104 - 6.2e-6 * centuries));
        return seconds % 86_400 / 86_400 * Math.Tau;
    }
}
