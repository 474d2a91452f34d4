namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>
/// Lambert's problem in universal variables (Bate, Mueller and White, section 5.3). The time of flight is monotonic in z on each branch,
/// so bisection cannot fail. The symbols are the book's: r1, r2, A, y, z, g, and Stumpff's C and S.
/// </summary>
internal static class Lambert
{
    /// <summary>More than a double has digits for, from the widest bracket.</summary>
    private const int Halvings = 100;

    /// <summary>The search for a hyperbola that is quick enough goes no lower; not far below, sinh overflows.</summary>
    private const double LowestZ = -1e5;

    /// <summary>
    /// The velocities at both ends of every orbit that joins two points in a given time: one with no whole revolution, two or none with
    /// some, and none where the points are in line with the centre and leave the plane open. Any consistent units will do.
    /// </summary>
    /// <param name="pole">The motion is anticlockwise as seen from this side.</param>
    public static IReadOnlyList<(Vec3 Departure, Vec3 Arrival)> Solve(Vec3 from, Vec3 to, double time, double mu, Vec3 pole,
        int revolutions = 0)
    {
        var r1 = from.Length;
        var r2 = to.Length;
        var normal = from.Cross(to);
        if (!(time > 0 && normal.Length > 1e-10 * r1 * r2))
            return [];

        var a = Math.CopySign(Math.Sqrt(r1 * r2 + from.Dot(to)), normal.Dot(pole) < 0 ? -1 : 1);
        var low = Math.Pow(Math.Tau * revolutions, 2);
        var high = Math.Pow(Math.Tau * (revolutions + 1), 2);
        if (revolutions == 0)
        {
            low = -1;
            while (TimeAt(low) > time && low > LowestZ)
                low *= 2;
            return [Velocities(Bisect(low, high, z => TimeAt(z) > time))];
        }

        var quickest = Bisect(low, high, z => TimeAt(z + 1e-6) > TimeAt(z - 1e-6));
        return TimeAt(quickest) > time
            ? []
            : [Velocities(Bisect(low, quickest, z => TimeAt(z) < time)), Velocities(Bisect(quickest, high, z => TimeAt(z) > time))];

        double YAt(double z) => r1 + r2 + a * (z * S(z) - 1) / Math.Sqrt(C(z));

        double TimeAt(double z)
        {
            var y = YAt(z);
            return y > 0 ? (Math.Pow(y / C(z), 1.5) * S(z) + a * Math.Sqrt(y)) / Math.Sqrt(mu) : 0;
        }

        (Vec3, Vec3) Velocities(double z)
        {
            var y = YAt(z);
            var g = a * Math.Sqrt(y / mu);
            return ((to - (1 - y / r1) * from) / g, ((1 - y / r2) * to - from) / g);
        }
    }

    private static double Bisect(double low, double high, Func<double, bool> isPast)
    {
        for (var round = 0; round < Halvings; round++)
        {
            var middle = (low + high) / 2;
            if (isPast(middle))
                high = middle;
            else
                low = middle;
        }

        return (low + high) / 2;
    }

    // Stumpff's functions, in forms that keep their digits near z = 0.
    private static double C(double z)
    {
        if (z == 0)
            return 0.5;

        var halfSine = z > 0 ? Math.Sin(Math.Sqrt(z) / 2) : Math.Sinh(Math.Sqrt(-z) / 2);
        return 2 * Math.Pow(halfSine, 2) / Math.Abs(z);
    }

    private static double S(double z)
    {
        var root = Math.Sqrt(Math.Abs(z));
        if (root < 0.1)
            return 1.0 / 6 - z / 120 + z * z / 5040 - z * z * z / 362_880;

        var excess = z > 0 ? root - Math.Sin(root) : Math.Sinh(root) - root;
        return excess / (root * root * root);
    }
}
