namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>Changes to an orbit, or their rates, in the five forms that the lunar and solar theory gives.</summary>
/// <param name="Perigee">The turn within the plane: δω + cos i δΩ.</param>
/// <param name="Node">The turn of the plane: sin i δΩ.</param>
internal readonly record struct Perturbation(double Eccentricity, double Inclination, double Anomaly, double Perigee, double Node)
{
    public static Perturbation operator +(Perturbation a, Perturbation b) =>
        new(a.Eccentricity + b.Eccentricity, a.Inclination + b.Inclination, a.Anomaly + b.Anomaly, a.Perigee + b.Perigee, a.Node + b.Node);

    public static Perturbation operator -(Perturbation a, Perturbation b) => a + -1 * b;

    public static Perturbation operator *(double scale, Perturbation a) =>
        new(scale * a.Eccentricity, scale * a.Inclination, scale * a.Anomaly, scale * a.Perigee, scale * a.Node);
}

/// <summary>
/// What the Sun or the Moon does to one orbit, averaged over a revolution, with the constants of Spacetrack Report 3. The effect of a body
/// is a quadratic form in its direction, P cos f + Q sin f. So the form's values at P, Q and P ± Q give its mean over the body's own
/// orbit, which is the secular rate, and the amplitudes of its terms in 2f. Times are in minutes.
/// </summary>
internal sealed class ThirdBody
{
    // The obliquity of the ecliptic.
    private const double SinObliquity = 0.39785416;
    private const double CosObliquity = 0.91744867;

    private readonly Path path;

    // The amplitudes of the terms in cos 2f, sin 2f and sin f.
    private readonly Perturbation byCosine, bySine, byEccentricity;

    private ThirdBody(Path path, MeanOrbit orbit)
    {
        this.path = path;
        var e = orbit.Eccentricity;
        var e2 = e * e;
        var beta = Math.Sqrt(1 - e2);
        var strength = path.Strength / (60 * orbit.MotionRadPerS);
        var (sinPerigee, cosPerigee) = Math.SinCos(orbit.Perigee);
        var pole = orbit.Pole;
        var toNode = new Vec3(Math.Cos(orbit.Node), Math.Sin(orbit.Node), 0);
        var toApex = pole.Cross(toNode);

        Rate = path.MotionRad * (Effect(path.P) + Effect(path.Q));
        byCosine = -0.25 * (Effect(path.P + path.Q) - Effect(path.P - path.Q));
        bySine = 0.5 * (Effect(path.P) - Effect(path.Q));
        byEccentricity = path.Eccentricity * strength * new Perturbation(0, 0, 42 + 18 * e2, -18 * beta, 0);

        Perturbation Effect(Vec3 direction)
        {
            var alongNode = direction.Dot(toNode);
            var alongApex = direction.Dot(toApex);
            var alongPole = direction.Dot(pole);
            var alongPerigee = alongNode * cosPerigee + alongApex * sinPerigee;
            var ahead = alongApex * cosPerigee - alongNode * sinPerigee;
            var stretch = 12 * alongPerigee * alongPerigee - 3 * ahead * ahead;
            var inPlane = 6 * (alongNode * alongNode + alongApex * alongApex);
            var torque = 3 * alongPole / beta;
            return strength * new Perturbation(
                Eccentricity: -15 * e * beta * alongPerigee * ahead,
                Inclination: torque * (alongNode + e2 * (4 * alongPerigee * cosPerigee + ahead * sinPerigee)),
                Anomaly: 7 + 3 * e2 - inPlane - (1 + e2) * stretch,
                Perigee: beta * (stretch - 3),
                Node: torque * (alongApex + e2 * (4 * alongPerigee * sinPerigee - ahead * cosPerigee)));
        }
    }

    /// <summary>The secular change in each minute.</summary>
    public Perturbation Rate { get; }

    /// <param name="day">The orbit's epoch, in days from noon on 31 December 1899.</param>
    public static ThirdBody Sun(MeanOrbit orbit, double day)
    {
        var toApex = new Vec3(0, CosObliquity, SinObliquity);
        var (p, q) = Axes(new Vec3(1, 0, 0), toApex, sinPerigee: -0.98088458, cosPerigee: 0.1945905);
        var anomaly = 6.2565837 + 0.017201977 * day;
        return new ThirdBody(new Path(p, q, Eccentricity: 0.01675, anomaly, MotionRad: 1.19459e-5, Strength: 2.9864797e-6), orbit);
    }

    /// <inheritdoc cref="Sun"/>
    public static ThirdBody Moon(MeanOrbit orbit, double day)
    {
        // The Moon's node and perigee are known on the ecliptic, and spherical triangles bring them to the equator.
        var eclipticNode = 4.5236020 - 9.2422029e-4 * day;
        var perigeeLongitude = 5.8351514 + 0.0019443680 * day;
        var (sinEcliptic, cosEcliptic) = Math.SinCos(eclipticNode);
        var cosTilt = 0.91375164 - 0.03568096 * cosEcliptic;
        var sinTilt = Math.Sqrt(1 - cosTilt * cosTilt);
        var sinNode = 0.089683511 * sinEcliptic / sinTilt;
        var cosNode = Math.Sqrt(1 - sinNode * sinNode);
        var betweenNodes = Math.Atan2(SinObliquity * sinEcliptic / sinTilt, cosNode * cosEcliptic + CosObliquity * sinNode * sinEcliptic);
        var (sinPerigee, cosPerigee) = Math.SinCos(perigeeLongitude - eclipticNode + betweenNodes);

        var toApex = new Vec3(-sinNode * cosTilt, cosNode * cosTilt, sinTilt);
        var (p, q) = Axes(new Vec3(cosNode, sinNode, 0), toApex, sinPerigee, cosPerigee);
        var anomaly = 4.7199672 + 0.22997150 * day - perigeeLongitude;
        return new ThirdBody(new Path(p, q, Eccentricity: 0.05490, anomaly, MotionRad: 1.5835218e-4, Strength: 4.7968065e-7), orbit);
    }

    /// <summary>The periodic change, some minutes after the epoch.</summary>
    public Perturbation At(double minutes)
    {
        var meanAnomaly = path.Anomaly + path.MotionRad * minutes;
        var f = meanAnomaly + 2 * path.Eccentricity * Math.Sin(meanAnomaly);
        return Math.Cos(2 * f) * byCosine + Math.Sin(2 * f) * bySine + Math.Sin(f) * byEccentricity;
    }

    private static (Vec3 P, Vec3 Q) Axes(Vec3 toNode, Vec3 toApex, double sinPerigee, double cosPerigee) =>
        (cosPerigee * toNode + sinPerigee * toApex, cosPerigee * toApex - sinPerigee * toNode);

    /// <summary>The body's own orbit about the Earth.</summary>
    /// <param name="P">Towards its perigee; <paramref name="Q"/> is a right angle further on.</param>
    private sealed record Path(Vec3 P, Vec3 Q, double Eccentricity, double Anomaly, double MotionRad, double Strength);
}
