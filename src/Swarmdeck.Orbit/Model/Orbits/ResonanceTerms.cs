namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>One harmonic's share of the rate of the mean motion: size × sin(longitudes × λ + perigees × ω - phase).</summary>
internal readonly record struct ResonanceTerm(double Size, int Longitudes, int Perigees, double Phase);

/// <summary>
/// The harmonics of the Earth's gravity that a day's or half a day's orbit meets again on every revolution. Each is the harmonic's
/// strength times a function F of the inclination and a function G of the eccentricity, with the fits of Spacetrack Report 3.
/// </summary>
internal static class ResonanceTerms
{
    /// <summary>The strength of the harmonic of degree 2 and order 2, which both sorts of orbit feel.</summary>
    private const double Q22 = 1.7891679e-6;

    public static ResonanceTerm[] OfOneDay(MeanOrbit orbit)
    {
        var (sin, cos) = Math.SinCos(orbit.Inclination);
        var e2 = orbit.Eccentricity * orbit.Eccentricity;
        var f311 = 0.9375 * sin * sin * (1 + 3 * cos) - 0.75 * (1 + cos);
        var f220 = 0.75 * Math.Pow(1 + cos, 2);
        var f330 = 1.875 * Math.Pow(1 + cos, 3);
        return
        [
            new(Scale(orbit, 3) * 2.1460748e-6 * f311 * (1 + 2 * e2), 1, 0, 0.13130908),
            new(2 * Scale(orbit, 2) * Q22 * f220 * Polynomial(e2, 1, -2.5, 0.8125), 2, 0, 2 * 2.8843198),
            new(3 * Scale(orbit, 3) * 2.2123015e-7 * f330 * Polynomial(e2, 1, -6, 6.60937), 3, 0, 3 * 0.37448087),
        ];
    }

    public static ResonanceTerm[] OfHalfADay(MeanOrbit orbit)
    {
        var (sin, cos) = Math.SinCos(orbit.Inclination);
        var sin2 = sin * sin;
        var f220 = 0.75 * Math.Pow(1 + cos, 2);
        var f321 = 1.875 * sin * Polynomial(cos, 1, -2, -3);
        var f322 = -1.875 * sin * Polynomial(cos, 1, 2, -3);
        var f522 = 9.84375 * sin * (sin2 * Polynomial(cos, 1, -2, -5) + 0.33333333 * Polynomial(cos, -2, 4, 6));
        var f523 = sin * (4.92187512 * sin2 * Polynomial(cos, -2, -4, 10) + 6.56250012 * Polynomial(cos, 1, 2, -3));
        var f542 = 29.53125 * sin * Polynomial(cos, 2, -8, -12, 8, 10);
        var f543 = 29.53125 * sin * Polynomial(cos, -2, -8, 12, 8, -10);

        var e = orbit.Eccentricity;
        var g201 = -0.306 - 0.44 * (e - 0.64);
        var g211 = Fit(0.65, [3.616, -13.247, 16.29], [-72.099, 331.819, -508.738, 266.724]);
        var g310 = Fit(0.65, [-19.302, 117.39, -228.419, 156.591], [-346.844, 1582.851, -2415.925, 1246.113]);
        var g322 = Fit(0.65, [-18.9068, 109.7927, -214.6334, 146.5816], [-342.585, 1554.908, -2366.899, 1215.972]);
        var g410 = Fit(0.65, [-41.122, 242.694, -471.094, 313.953], [-1052.797, 4758.686, -7193.992, 3651.957]);
        var g422 = Fit(0.65, [-146.407, 841.88, -1629.014, 1083.435], [-3581.69, 16178.11, -24462.77, 12422.52]);
        var g520 = e > 0.715
            ? Polynomial(e, -5149.66, 29936.92, -54087.36, 31324.56)
            : Fit(0.65, [-532.114, 3017.977, -5740.032, 3708.276], [1464.74, -4664.75, 3763.64]);

        // These three change over at 0.7 itself, and the others just after their limit.
        var under = Math.BitDecrement(0.7);
        var g521 = Fit(under, [-822.71072, 4568.6173, -8491.4146, 5337.524], [-51752.104, 218913.95, -309468.16, 146349.42]);
        var g532 = Fit(under, [-853.666, 4690.25, -8624.77, 5341.4], [-40023.88, 170470.89, -242699.48, 115605.82]);
        var g533 = Fit(under, [-919.2277, 4988.61, -9064.77, 5542.21], [-37995.78, 161616.52, -229838.2, 109377.94]);

        var h22 = new ResonanceTerm(Scale(orbit, 2) * Q22, 1, 0, 5.7686396);
        var h32 = new ResonanceTerm(Scale(orbit, 3) * 3.7393792e-7, 1, 0, 0.95240898);
        var h44 = new ResonanceTerm(2 * Scale(orbit, 4) * 7.3636953e-9, 2, 0, 1.8014998);
        var h52 = new ResonanceTerm(Scale(orbit, 5) * 1.1428639e-7, 1, 0, 1.050833);
        var h54 = new ResonanceTerm(2 * Scale(orbit, 5) * 2.1765803e-9, 2, 0, 4.4108898);
        return
        [
            Term(h22, f220 * g201, 2), Term(h22, 1.5 * sin2 * g211, 0),
            Term(h32, f321 * g310, 1), Term(h32, f322 * g322, -1),
            Term(h44, 35 * sin2 * f220 * g410, 2), Term(h44, 39.375 * sin2 * sin2 * g422, 0),
            Term(h52, f522 * g520, 1), Term(h52, f523 * g532, -1),
            Term(h54, f542 * g521, 1), Term(h54, f543 * g533, -1),
        ];

        double Fit(double limit, ReadOnlySpan<double> upTo, ReadOnlySpan<double> beyond) => Polynomial(e, e <= limit ? upTo : beyond);

        static ResonanceTerm Term(ResonanceTerm harmonic, double share, int perigees) =>
            harmonic with { Size = harmonic.Size * share, Perigees = perigees };
    }

    /// <summary>3 n² / aˡ for a harmonic of degree l, in minutes and Earth radii.</summary>
    private static double Scale(MeanOrbit orbit, int degree) =>
        3 * Math.Pow(60 * orbit.MotionRadPerS, 2) * Math.Pow(Earth.RadiusKm / orbit.AxisKm, degree);

    /// <param name="coefficients">From the constant up.</param>
    private static double Polynomial(double x, params ReadOnlySpan<double> coefficients)
    {
        var sum = 0.0;
        for (var power = coefficients.Length - 1; power >= 0; power--)
            sum = sum * x + coefficients[power];
        return sum;
    }
}
