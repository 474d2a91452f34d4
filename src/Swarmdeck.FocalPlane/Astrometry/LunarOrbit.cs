namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>The Moon's place by the terms above 0.002° of the theory ELP-2000/82 (Meeus 1998, chapter 47), good to about 0.02°.</summary>
internal static class LunarOrbit
{
    private const double MeanDistanceKm = 385_000.56;

    /// <summary>The Moon's theory runs on TT. That is 69 s ahead of UTC in the 2020s, in which the Moon moves by 0.01°.</summary>
    private const double TtAheadCenturies = 69.0 / 86_400 / 36_525;

    // Multiples of D, M, M' and F, then what the sine of their sum adds to the longitude, and its cosine to the distance.
    private static readonly (int D, int M, int Moon, int F, double LongitudeDeg, double DistanceKm)[] InPlane =
    [
        (0, 0, 1, 0, 6.2888, -20905), (2, 0, -1, 0, 1.2740, -3699), (2, 0, 0, 0, 0.6583, -2956), (0, 0, 2, 0, 0.2136, -570),
        (0, 1, 0, 0, -0.1851, 49), (0, 0, 0, 2, -0.1143, -3), (2, 0, -2, 0, 0.0588, 246), (2, -1, -1, 0, 0.0571, -152),
        (2, 0, 1, 0, 0.0533, -171), (2, -1, 0, 0, 0.0458, -205), (0, 1, -1, 0, -0.0409, -130), (1, 0, 0, 0, -0.0347, 109),
        (0, 1, 1, 0, -0.0304, 105), (2, 0, 0, -2, 0.0153, 10), (0, 0, 1, 2, -0.0125, 0), (0, 0, 1, -2, 0.0110, 80),
        (4, 0, -1, 0, 0.0107, -35), (0, 0, 3, 0, 0.0100, -23), (4, 0, -2, 0, 0.0085, -22), (2, 1, -1, 0, -0.0079, 24),
        (2, 1, 0, 0, -0.0068, 31), (1, 0, -1, 0, -0.0052, -8), (1, 1, 0, 0, 0.0050, -17), (2, -1, 1, 0, 0.0040, -13),
        (2, 0, 2, 0, 0.0040, -10), (4, 0, 0, 0, 0.0039, -12), (2, 0, -3, 0, 0.0037, 14), (0, 1, -2, 0, -0.0027, -7),
        (2, 0, -1, 2, -0.0026, 0), (2, -1, -2, 0, 0.0024, 10), (1, 0, 1, 0, -0.0023, 6), (2, -2, 0, 0, 0.0022, -10),
    ];

    private static readonly (int D, int M, int Moon, int F, double LatitudeDeg)[] OutOfPlane =
    [
        (0, 0, 0, 1, 5.1281), (0, 0, 1, 1, 0.2806), (0, 0, 1, -1, 0.2777), (2, 0, 0, -1, 0.1732), (2, 0, -1, 1, 0.0554),
        (2, 0, -1, -1, 0.0463), (2, 0, 0, 1, 0.0326), (0, 0, 2, 1, 0.0172), (2, 0, 1, -1, 0.0093), (0, 0, 2, -1, 0.0088),
        (2, -1, 0, -1, 0.0082), (2, 0, -2, -1, 0.0043), (2, 0, 1, 1, 0.0042), (2, 1, 0, -1, -0.0034), (2, -1, -1, 1, 0.0025),
        (2, -1, 0, 1, 0.0022), (2, -1, -1, -1, 0.0021),
    ];

    /// <summary>From the Earth's centre, on the axes of the mean ecliptic of date.</summary>
    /// <param name="centuries">Julian centuries of UTC since J2000.0.</param>
    public static SkyVector PlaceKm(double centuries)
    {
        var t = centuries + TtAheadCenturies;
        var meanLongitudeDeg = 218.3164477 + (481267.88123421 - 0.0015786 * t) * t;
        var elongationDeg = 297.8501921 + (445267.1114034 - 0.0018819 * t) * t;
        var sunAnomalyDeg = 357.5291092 + 35999.0502909 * t;
        var anomalyDeg = 134.9633964 + (477198.8675055 + 0.0087414 * t) * t;
        var fromNodeDeg = 93.2720950 + (483202.0175233 - 0.0036539 * t) * t;

        // These begin with the pull of Venus, and that of the Earth's flattening.
        var longitudeDeg = meanLongitudeDeg + 0.0040 * Sin(119.75 + 131.849 * t) + 0.0020 * Sin(meanLongitudeDeg - fromNodeDeg);
        var latitudeDeg = -0.0022 * Sin(meanLongitudeDeg);
        var distanceKm = MeanDistanceKm;
        foreach (var term in InPlane)
        {
            var argumentDeg = ArgumentDeg(term.D, term.M, term.Moon, term.F);
            longitudeDeg += term.LongitudeDeg * Sin(argumentDeg);
            distanceKm += term.DistanceKm * double.CosPi(argumentDeg / 180);
        }

        foreach (var term in OutOfPlane)
            latitudeDeg += term.LatitudeDeg * Sin(ArgumentDeg(term.D, term.M, term.Moon, term.F));
        return SkyVector.Towards(longitudeDeg, latitudeDeg) * distanceKm;

        double ArgumentDeg(int d, int m, int moon, int f) => d * elongationDeg + m * sunAnomalyDeg + moon * anomalyDeg + f * fromNodeDeg;
    }

    private static double Sin(double degrees) => double.SinPi(degrees / 180);
}
