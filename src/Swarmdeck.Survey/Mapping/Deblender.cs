using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Mapping;

/// <summary>
/// Finds a leak that is only a shoulder on the flank of another, with no dip between them. As an astronomer parts blended stars, it fits
/// the warm patch as one hot spot and as two of one shape, and takes two if they fit far better. The shape is any ellipse with any
/// steepness, so a plume or a sharp peak passes as one.
/// </summary>
internal static class Deblender
{
    /// <summary>Two spots have ten numbers, which fewer readings than this would fit whatever they were.</summary>
    private const int FewestReadings = 18;

    /// <summary>Bounds the time of a fit.</summary>
    private const int MostReadings = 300;

    private const int MostIterations = 40;

    /// <summary>Two must leave less than this share of what one leaves unexplained. A sensor's lag alone gains them far less.</summary>
    private const double MisfitShare = 0.4;

    /// <summary>One spot is enough if its errors are within this many times the noise.</summary>
    private const double GoodFitStds = 2;

    /// <summary>Closer than this many spreads, two spots are as good as one.</summary>
    private const double LeastApart = 1.5;

    /// <summary>A spot that has less than this share of the other's rise may be just an uneven skirt.</summary>
    private const double LeastShare = 0.2;

    // A fit's numbers are the shape's four, and then each spot's x, y and rise.
    private const int FirstSpot = 4;
    private const int PerSpot = 3;

    /// <summary>Where a second leak is and its spread, or null.</summary>
    /// <param name="rises">The readings round a peak, each less its background.</param>
    public static (Vec2 AtM, double SpreadM)? SecondNear(Vec2 peakM, IEnumerable<SurveyReading> rises, Levels levels)
    {
        var patch = rises.OrderBy(reading => reading.AtM.DistanceTo(peakM)).Take(MostReadings).ToArray();
        var highest = patch.Select(reading => reading.Value).DefaultIfEmpty().Max();
        var upper = Array.FindAll(patch, reading => reading.Value > highest / 4);
        if (patch.Length < FewestReadings || upper.Length < FewestReadings / 3)
            return null;

        // The fit is in units of the highest rise, and of about a spread from the peak.
        var unitM = Math.Sqrt(upper.Average(reading => (reading.AtM - peakM).LengthSquared));
        var scaled = Array.ConvertAll(patch, reading => new SurveyReading((reading.AtM - peakM) / unitM, reading.Value / highest));
        var one = Fit(scaled, [1, 0, 1, 0, 0, 0, 1]);
        if (!(one.Misfit > patch.Length * Math.Pow(GoodFitStds * levels.NoiseStd / highest, 2)))
            return null;

        // A shoulder lies where the warm readings lean, or where one spot explains least.
        var lean = scaled.Aggregate(default(Vec2), (sum, reading) => sum + reading.AtM * Math.Max(0, reading.Value));
        Vec2[] guesses = [lean * (1.5 / lean.Length), scaled.MaxBy(reading => reading.Value - ValueAt(one.Numbers, reading.AtM))!.AtM];
        var two = guesses.Select(guess => Fit(scaled, [1.3, 0, 1.3, 0, 0, 0, 1, guess.X, guess.Y, 0.5])).MinBy(fit => fit.Misfit)!;
        var spots = two.Numbers[FirstSpot..].Chunk(PerSpot).Select(spot => new SurveyReading(new Vec2(spot[0], spot[1]), spot[2]));
        var near = spots.MinBy(spot => spot.AtM.Length)!;
        var far = spots.MaxBy(spot => spot.AtM.Length)!;
        var isDistinct = SpreadsOf(two.Numbers, far.AtM - near.AtM) > LeastApart
            && Math.Min(near.Value, far.Value) > Math.Max(LeastShare * Math.Max(near.Value, far.Value), levels.SuspectRise / highest);
        var isAmongReadings = scaled.Any(reading => SpreadsOf(two.Numbers, reading.AtM - far.AtM) < 1);
        if (!(two.Misfit < MisfitShare * one.Misfit && isDistinct && isAmongReadings))
            return null;

        return (peakM + far.AtM * unitM, unitM / Math.Sqrt(Math.Abs(two.Numbers[0] * two.Numbers[2])));
    }

    /// <summary>The first three numbers are a triangular matrix that turns an offset into spreads.</summary>
    private static double SpreadsOf(IList<double> numbers, Vec2 offset) =>
        new Vec2(numbers[0] * offset.X + numbers[1] * offset.Y, numbers[2] * offset.Y).Length;

    /// <summary>The fourth sets the power of that distance: 2 for a bell, and from 0.7 to 5.4 in all.</summary>
    private static double ValueAt(IList<double> numbers, Vec2 at)
    {
        var power = 2 * Math.Exp(Math.Tanh(numbers[3]));
        var value = 0.0;
        for (var spot = FirstSpot; spot < numbers.Count; spot += PerSpot)
        {
            var spreads = SpreadsOf(numbers, at - new Vec2(numbers[spot], numbers[spot + 1]));
            value += numbers[spot + 2] * Math.Exp(-Math.Pow(spreads, power) / 2);
        }

        return value;
    }

    /// <summary>By Levenberg and Marquardt's method. A fit that fails has an infinite misfit.</summary>
    private static Fitted Fit(SurveyReading[] readings, double[] start)
    {
        var values = CreateVector.Dense(Array.ConvertAll(readings, reading => reading.Value));
        try
        {
            var objective = ObjectiveFunction.NonlinearModel((numbers, _) => Model(numbers), values, values, accuracyOrder: 1);
            var minimizer = new LevenbergMarquardtMinimizer(stepTolerance: 1e-5, maximumIterations: MostIterations);
            var found = minimizer.FindMinimum(objective, start);
            var misfit = Math.Pow((Model(found.MinimizingPoint) - values).L2Norm(), 2);
            return new Fitted([.. found.MinimizingPoint], double.IsNaN(misfit) ? double.PositiveInfinity : misfit);
        }
        catch (Exception error) when (error is ArgumentException or NonConvergenceException)
        {
            return new Fitted(start, double.PositiveInfinity);
        }

        Vector<double> Model(Vector<double> numbers) =>
            CreateVector.Dense(Array.ConvertAll(readings, reading => ValueAt(numbers, reading.AtM)));
    }

    /// <param name="Misfit">The sum of the squared errors.</param>
    private sealed record Fitted(double[] Numbers, double Misfit);
}
