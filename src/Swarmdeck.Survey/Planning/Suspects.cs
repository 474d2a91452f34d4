using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Swarmdeck.Survey.Mapping;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// A fair sample of the leaks that no reading has ruled out and some sample could. A set of them is a row of bits, so what a sample would
/// add to others is counted in a few instructions. Half of the prior is on the size that is sought, and the rest is even in the logarithm
/// of the spread, from there to the largest.
/// </summary>
internal sealed class Suspects
{
    /// <summary>Fewer would make a sample's worth noisy, and more would only be slower.</summary>
    private const int Most = 1024;

    private const int BitsInWord = 64;

    /// <summary>Steps through the sizes without ever keeping time with the prior's own sequences.</summary>
    private const double SizeStep = 0.41421356237309515;

    // Each suspect's place and spread. The places after the last are left with no spread, which nothing sees.
    private readonly float[] xs = new float[Most];
    private readonly float[] ys = new float[Most];
    private readonly float[] spreadsM = new float[Most];

    private readonly int count;
    private readonly double chanceOfEach;

    /// <param name="findableM">For each of the clearance's points, what could still hide there after every sample that is left.</param>
    /// <param name="soughtM">Null when nothing is sought.</param>
    public Suspects(Clearance clearance, float[] findableM, double? soughtM, double largestM)
    {
        if (soughtM is not { } leastM)
            return;

        var found = 0;
        for (var point = 0; point < findableM.Length; point++)
        {
            if (clearance.HiddenM[point] <= leastM)
                continue;
            Consider(point, leastM);
            Consider(point, leastM * Math.Pow(largestM / leastM, point * SizeStep % 1));
        }

        count = Math.Min(found, Most);
        chanceOfEach = found / (2.0 * findableM.Length) / Math.Max(1, count);

        void Consider(int point, double spreadM)
        {
            if (clearance.HiddenM[point] <= spreadM || findableM[point] > spreadM)
                return;

            if (found < Most)
            {
                xs[found] = (float)clearance.PointsM[point].X;
                ys[found] = (float)clearance.PointsM[point].Y;
                spreadsM[found] = (float)spreadM;
            }

            found++;
        }
    }

    /// <summary>The empty set.</summary>
    public static ulong[] None => new ulong[Most / BitsInWord];

    public static ulong[] Union(ulong[] a, ulong[] b) => [.. a.Zip(b, (one, other) => one | other)];

    /// <summary>Those that a sample would rule out or reveal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong[] SeenFrom(LeakSensitivity sensitivity)
    {
        var seen = None;
        var x = Vector256.Create((float)sensitivity.AtM.X);
        var y = Vector256.Create((float)sensitivity.AtM.Y);
        for (var first = 0; first < count; first += Vector256<float>.Count)
        {
            var dx = Vector256.Create(xs, first) - x;
            var dy = Vector256.Create(ys, first) - y;
            var reachM = Vector256.Create(spreadsM, first) * (float)sensitivity.Sight - Vector256.Create(LeakSensitivity.PlaceErrorM);

            // The square keeps the sign of the reach, so that a negative one holds nothing.
            var within = Vector256.LessThan(dx * dx + dy * dy, reachM * Vector256.Abs(reachM));
            seen[first / BitsInWord] |= (ulong)within.ExtractMostSignificantBits() << first % BitsInWord;
        }

        return seen;
    }

    /// <summary>The prior probability of those in one set that are not in another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ChanceOf(ulong[] seen, ulong[] besides)
    {
        var fresh = 0;
        for (var word = 0; word < seen.Length; word++)
            fresh += BitOperations.PopCount(seen[word] & ~besides[word]);
        return fresh * chanceOfEach;
    }
}
