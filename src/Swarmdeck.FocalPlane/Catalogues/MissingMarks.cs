using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Tells the numbers that catalogues write for "no value", and counts them, for one warning of each sort.</summary>
internal sealed class MissingMarks(Func<long, string> placeOf)
{
    /// <summary>Fill values such as 1e20, and the extremes of a 32-bit number, are no smaller.</summary>
    private const double Vast = 2e9;

    /// <summary>No magnitude is so large either way, which takes in 99, 99.99 and -99.</summary>
    private const double ImpossibleMag = 50;

    private readonly OrderedDictionary<string, (long Place, double Mark, int Count)> met = [];

    /// <summary>At least three nines and nothing else, of either sign, as -999 and 9999.99; or something vast.</summary>
    public static bool IsMark(double value) => Math.Abs(value) >= Vast || (Math.Abs(value) >= 999 && IsNines(value));

    /// <summary>A star can move at 99 mas/yr, so two nines count only if both parts have them.</summary>
    public static double? InMotion(double? ra, double? dec) => (ra, dec) switch
    {
        ({ } mark, _) when IsMark(mark) => mark,
        (_, { } mark) when IsMark(mark) => mark,
        ({ } mark, _) when mark == dec && Math.Abs(mark) >= 99 && IsNines(mark) => mark,
        _ => null,
    };

    public static bool IsMagMark(double mag) => Math.Abs(mag) >= ImpossibleMag || IsNegativeMark(mag);

    /// <summary>For a quantity that is never far below zero: -9, -9.99, -99 and so on.</summary>
    public static bool IsNegativeMark(double value) => value <= -Vast || (value < 0 && IsNines(value));

    /// <param name="outcome">What follows from it, for the warning: "no proper motion".</param>
    public void Count(string outcome, long place, double mark) =>
        met[outcome] = met.TryGetValue(outcome, out var first) ? first with { Count = first.Count + 1 } : (place, mark, 1);

    public void Finish(Notes notes)
    {
        foreach (var (outcome, (place, mark, count)) in met)
        {
            var rows = count == 1 ? $"One row, on {placeOf(place)}, has" : $"{count} rows, from {placeOf(place)}, have";
            notes.Add($"{rows} a missing-value mark such as {mark:G6}, which is read as {outcome}.");
        }
    }

    /// <summary>A power of ten less 1, 0.1, 0.01 and so on, as nearly as single precision can hold that.</summary>
    private static bool IsNines(double value)
    {
        const double SinglePrecision = 1e-7;
        var size = Math.Abs(value);
        var power = Math.Pow(10, Math.Ceiling(Math.Log10(size)));
        var shortfall = power - size;
        if (size < 9 || shortfall <= 0)
            return false;
        var nearestStep = Math.Pow(10, Math.Min(0, Math.Round(Math.Log10(shortfall))));
        return Math.Abs(shortfall - nearestStep) <= SinglePrecision * power;
    }
}
