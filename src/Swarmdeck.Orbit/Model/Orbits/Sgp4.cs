namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>Why there is no position. The numbers are those of Vallado et al. (2006).</summary>
public enum PropagationError
{
    None = 0,

    /// <summary>Drag, the Sun or the Moon has taken the elements outside the range of the theory.</summary>
    OutOfRange = 1,
    Decayed = 6,
}

/// <summary>A position and velocity in the TEME frame. With an error, both are NaN.</summary>
public readonly record struct OrbitState(PropagationError Error, Vec3 PositionKm, Vec3 VelocityKmPerS)
{
    internal static OrbitState Failed(PropagationError error) => new(error, double.NaN * new Vec3(), double.NaN * new Vec3());
}

/// <summary>
/// SGP4, from the equations of Hoots and Roehrich (Spacetrack Report 3, section 6) with the corrections of Vallado et al.
/// (AIAA 2006-6753). Names follow the report's symbols; lengths are in Earth radii and times in minutes. A long period adds
/// the terms of <see cref="DeepSpace"/>.
/// </summary>
public sealed class Sgp4
{
    private const double K2 = Earth.J2 / 2;
    private const double K4 = -3 * Earth.J4 / 8;
    private const double A30 = -Earth.J3;
    private const double DeepSpaceMinutes = 225;

    /// <summary>Below this eccentricity the drag terms that divide by it are left out.</summary>
    private const double NearlyCircular = 1e-4;

    /// <summary>Once the terms of the drag series add up to this, the truncated series says nothing.</summary>
    private const double LongestSeries = 0.25;

    private static readonly double Ke = 60 * Math.Sqrt(Earth.MuKm3PerS2 / Math.Pow(Earth.RadiusKm, 3));

    private readonly MeanOrbit epoch;
    private readonly DeepSpace? deepSpace;

    // The report's a₀″, n₀″ and η.
    private readonly double a0, n0, eta;

    // The secular rates of M, ω and Ω under gravity, and the coefficients of drag's terms in Ω, ω and M.
    private readonly double anomalyRate, perigeeRate, nodeRate, nodeDrag, perigeeDrag, anomalyDrag;

    // C₁, B*C₄, B*C₅, D₂ to D₄, and the coefficients of t³ to t⁵ in the mean longitude.
    private readonly double c1, c4Drag, c5Drag, d2, d3, d4, l3, l4, l5;

    public Sgp4(ElementSet elements)
        : this(Recover(elements), elements.Bstar, elements.Epoch)
    {
    }

    /// <param name="date">Of the epoch. Without one there is no telling where the Sun and the Moon are, and they are left out.</param>
    internal Sgp4(MeanOrbit orbit, double bstar, DateTime? date = null)
    {
        epoch = orbit;
        a0 = orbit.AxisKm / Earth.RadiusKm;
        var (sinI, theta) = Math.SinCos(orbit.Inclination);
        n0 = Ke / (a0 * Math.Sqrt(a0));
        var e = orbit.Eccentricity;
        var theta2 = theta * theta;
        var beta2 = 1 - e * e;
        var theta4 = theta2 * theta2;

        // Gravity: the terms in J₂, J₂² and J₄.
        var p2 = Math.Pow(a0 * beta2, 2);
        var first = K2 / p2;
        var second = K2 * K2 / (p2 * p2);
        var fourth = K4 / (p2 * p2);
        anomalyRate = n0 * (1 + Math.Sqrt(beta2) * (1.5 * first * (3 * theta2 - 1) + 3 * second * (13 - 78 * theta2 + 137 * theta4) / 16));
        perigeeRate = n0 * (-1.5 * first * (1 - 5 * theta2) + 3 * second * (7 - 114 * theta2 + 395 * theta4) / 16
            + 1.25 * fourth * (3 - 36 * theta2 + 49 * theta4));
        nodeRate = n0 * theta * (-3 * first + 1.5 * second * (4 - 19 * theta2) + 2.5 * fourth * (3 - 7 * theta2));
        if (IsDeepSpace && date is not null)
            deepSpace = new DeepSpace(orbit, date.Value, new AngleRates(nodeRate, perigeeRate, anomalyRate));

        // Drag. The density's reference height, 78 km, is lowered for a low perigee.
        var perigeeKm = orbit.PerigeeKm - Earth.RadiusKm;
        var heightKm = Math.Clamp(perigeeKm - 78, 20, 78);
        var s = 1 + heightKm / Earth.RadiusKm;
        var xi = 1 / (a0 - s);
        eta = a0 * e * xi;
        var eta2 = eta * eta;
        var density = Math.Pow((120 - heightKm) / Earth.RadiusKm * xi, 4);
        var psi2 = Math.Abs(1 - eta2);
        var drag = bstar * density / Math.Pow(psi2, 3.5);

        c1 = drag * n0 * (a0 * (1 + 1.5 * eta2 + e * eta * (4 + eta2))
            + 0.75 * K2 * xi / psi2 * (3 * theta2 - 1) * (8 + 24 * eta2 + 3 * eta2 * eta2));
        c4Drag = 2 * n0 * drag * a0 * beta2 * (2 * eta * (1 + e * eta) + e / 2 + eta * eta2 / 2 - 2 * K2 * xi / (a0 * psi2)
            * (3 * (1 - 3 * theta2) * (1 + 1.5 * eta2 - e * eta * (2 + eta2 / 2))
                + 0.75 * (1 - theta2) * (2 * eta2 - e * eta * (1 + eta2)) * Math.Cos(2 * orbit.Perigee)));
        nodeDrag = -10.5 * n0 * K2 * theta / (a0 * a0 * beta2) * c1;

        // Under a perigee of 220 km, and in deep space, the theory keeps only the leading terms.
        if (perigeeKm < 220 || IsDeepSpace)
            return;
        c5Drag = 2 * drag * a0 * beta2 * (1 + 2.75 * eta * (eta + e) + e * eta * eta2);
        d2 = 4 * a0 * xi * c1 * c1;
        d3 = 4.0 / 3 * a0 * xi * xi * (17 * a0 + s) * Math.Pow(c1, 3);
        d4 = 2.0 / 3 * a0 * a0 * Math.Pow(xi, 3) * (221 * a0 + 31 * s) * Math.Pow(c1, 4);
        l3 = d2 + 2 * c1 * c1;
        l4 = (3 * d3 + 12 * c1 * d2 + 10 * Math.Pow(c1, 3)) / 4;
        l5 = (3 * d4 + 12 * c1 * d3 + 6 * d2 * d2 + 30 * c1 * c1 * d2 + 15 * Math.Pow(c1, 4)) / 5;
        if (e > NearlyCircular)
        {
            perigeeDrag = bstar * density * xi * A30 * n0 * sinI / (K2 * e) * Math.Cos(orbit.Perigee);
            anomalyDrag = -2.0 / 3 * bstar * density / (e * eta);
        }
    }

    public bool IsDeepSpace => Math.Tau / n0 >= DeepSpaceMinutes;

    internal double MotionRadPerS => n0 / 60;

    /// <summary>Radians a second, at the epoch.</summary>
    internal (double Node, double Perigee, double Anomaly) Rates => (nodeRate / 60, perigeeRate / 60, anomalyRate / 60);

    /// <summary>
    /// The state some minutes after the epoch. A near-Earth object that has met the ground stays decayed, whatever the series says later.
    /// </summary>
    public OrbitState At(double minutes)
    {
        var error = TryMean(minutes, out var mean);
        if (error != PropagationError.None)
            return OrbitState.Failed(error);

        // With its perigee under the ground, an object lasts only until it next gets there.
        var lookBack = mean.PerigeeKm < Earth.RadiusKm && !IsDeepSpace ? Math.Min(Math.Abs(minutes), mean.PeriodS / 60) : 0;
        for (var back = 1; back <= lookBack; back++)
        {
            if (TryMean(minutes - Math.CopySign(back, minutes), out var earlier) != PropagationError.None
                || Osculate(earlier).Error != PropagationError.None)
            {
                return OrbitState.Failed(PropagationError.Decayed);
            }
        }

        return Osculate(mean);
    }

    /// <summary>The secular effects of gravity and drag, and all those of the Sun and the Moon.</summary>
    internal PropagationError TryMean(double t, out MeanOrbit mean)
    {
        mean = default;
        var shrink = 1 - t * (c1 + t * (d2 + t * (d3 + t * d4)));
        var span = Math.Abs(t);
        var a = a0 * shrink * shrink;
        if (c1 * t > 0 && (shrink <= 0 || a < 1))
            return PropagationError.Decayed;

        var drifted = epoch with
        {
            Node = epoch.Node + (nodeRate + nodeDrag * t) * t,
            Perigee = epoch.Perigee + perigeeRate * t,
            Anomaly = epoch.Anomaly + anomalyRate * t,
        };
        drifted = deepSpace?.WithSecular(drifted, t) ?? drifted;

        var anomaly = drifted.Anomaly;
        var shift = perigeeDrag * t + anomalyDrag * (Cube(1 + eta * Math.Cos(anomaly)) - Cube(1 + eta * Math.Cos(epoch.Anomaly)));
        var e = drifted.Eccentricity - c4Drag * t - c5Drag * (Math.Sin(anomaly + shift) - Math.Sin(epoch.Anomaly));
        var series = span * (Math.Abs(c1) + span * (Math.Abs(d2) + span * (Math.Abs(d3) + span * Math.Abs(d4))));
        if (!((series < LongestSeries || IsDeepSpace) && e is >= -0.001 and < 1))
            return PropagationError.OutOfRange;

        var gained = n0 * t * t * (1.5 * c1 + t * (l3 + t * (l4 + t * l5)));
        mean = drifted with
        {
            AxisKm = drifted.AxisKm * shrink * shrink,
            Eccentricity = Math.Max(e, 1e-6),
            Perigee = drifted.Perigee - shift,
            Anomaly = anomaly + shift + gained,
        };
        mean = deepSpace?.WithPeriodic(mean, t) ?? mean;
        return mean.Eccentricity is >= 0 and < 1 ? PropagationError.None : PropagationError.OutOfRange;
    }

    private static double Cube(double x) => x * x * x;

    /// <summary>An element set has Kozai's mean motion, and the theory works with Brouwer's.</summary>
    private static MeanOrbit Recover(ElementSet set)
    {
        var n = set.MeanMotionRevPerDay * Math.Tau / 1440;
        var e = set.Eccentricity;
        var i = double.DegreesToRadians(set.InclinationDeg);
        var oblateness = 1.5 * K2 * (3 * Math.Pow(Math.Cos(i), 2) - 1) / Math.Pow(1 - e * e, 1.5);
        var a1 = Math.Pow(Ke / n, 2.0 / 3);
        var delta1 = oblateness / (a1 * a1);
        var delta0 = oblateness / Math.Pow(a1 * (1 - delta1 / 3 - delta1 * delta1 - 134 * Cube(delta1) / 81), 2);
        return new MeanOrbit(Earth.RadiusKm * Math.Pow(Ke * (1 + delta0) / n, 2.0 / 3), e, i,
            double.DegreesToRadians(set.NodeDeg), double.DegreesToRadians(set.PerigeeDeg), double.DegreesToRadians(set.MeanAnomalyDeg));
    }

    /// <summary>Adds the long-period terms, solves Kepler's equation, and adds the short-period terms.</summary>
    private static OrbitState Osculate(in MeanOrbit mean)
    {
        var (sinI, theta) = Math.SinCos(mean.Inclination);
        var a = mean.AxisKm / Earth.RadiusKm;
        var e = mean.Eccentricity;
        var theta2 = theta * theta;
        var longPeriod = A30 * sinI / (4 * K2 * a * (1 - e * e));
        var ax = e * Math.Cos(mean.Perigee);
        var ay = e * Math.Sin(mean.Perigee) + longPeriod;
        var argument = Math.IEEERemainder(
            mean.Anomaly + mean.Perigee + longPeriod / 2 * ax * (3 + 5 * theta) / Math.Max(1 + theta, 1.5e-12), Math.Tau);
        var beta2 = 1 - ax * ax - ay * ay;
        if (beta2 <= 0)
            return OrbitState.Failed(PropagationError.OutOfRange);

        var (sin, cos) = Math.SinCos(Kepler.Solve(argument, ax, ay));
        var eCos = ax * cos + ay * sin;
        var eSin = ax * sin - ay * cos;
        var p = a * beta2;
        var beta = Math.Sqrt(beta2);
        var r = a * (1 - eCos);
        var u = Math.Atan2(sin - ay - ax * eSin / (1 + beta), cos - ax + ay * eSin / (1 + beta));
        var (sin2U, cos2U) = Math.SinCos(2 * u);
        var n = Ke / (a * Math.Sqrt(a));
        var k = K2 / p;

        var radius = r * (1 - 1.5 * k / p * beta * (3 * theta2 - 1)) + k / 2 * (1 - theta2) * cos2U;
        if (!(radius >= 1))
            return OrbitState.Failed(PropagationError.Decayed);
        var outward = Ke * Math.Sqrt(a) * eSin / r - k * n * (1 - theta2) * sin2U;
        var forward = Ke * Math.Sqrt(p) / r + k * n * ((1 - theta2) * cos2U - 1.5 * (1 - 3 * theta2));
        var (sinU, cosU) = Math.SinCos(u - k / (4 * p) * (7 * theta2 - 1) * sin2U);
        var (sinNode, cosNode) = Math.SinCos(mean.Node + 1.5 * k / p * theta * sin2U);
        var (sinTilt, cosTilt) = Math.SinCos(mean.Inclination + 1.5 * k / p * theta * sinI * cos2U);

        var toApex = new Vec3(-sinNode * cosTilt, cosNode * cosTilt, sinTilt);
        var toNode = new Vec3(cosNode, sinNode, 0);
        var up = sinU * toApex + cosU * toNode;
        var along = cosU * toApex - sinU * toNode;
        return new OrbitState(PropagationError.None, Earth.RadiusKm * radius * up, Earth.RadiusKm / 60 * (outward * up + forward * along));
    }
}
