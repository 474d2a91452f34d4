using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Mapping;

/// <summary>A reading, taken or foreseen, as a place from which leaks of one strength are seen.</summary>
/// <param name="Sight">From how many of its own spreads away such a leak would show; 0 if from nowhere.</param>
internal readonly record struct LeakSensitivity(Vec2 AtM, double Sight)
{
    /// <summary>Added to every distance, for a rover that is not quite where it thinks. An assumption.</summary>
    public const float PlaceErrorM = 0.1f;

    /// <summary>For each point, the largest spread that a leak there could have and show to none of the readings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] HiddenM(ReadOnlySpan<Vec2> pointsM, IEnumerable<LeakSensitivity> sensitivities)
    {
        var seeing = sensitivities.Where(one => one.Sight > 0)
            .Select(one => (X: (float)one.AtM.X, Y: (float)one.AtM.Y, PerSight: (float)(1 / one.Sight))).ToArray();
        var lanes = Vector<float>.Count;
        var hiddenM = new float[pointsM.Length + lanes];
        Span<float> xs = stackalloc float[lanes];
        Span<float> ys = stackalloc float[lanes];
        for (var first = 0; first < pointsM.Length; first += lanes)
        {
            for (var lane = 0; lane < Math.Min(lanes, pointsM.Length - first); lane++)
            {
                xs[lane] = (float)pointsM[first + lane].X;
                ys[lane] = (float)pointsM[first + lane].Y;
            }

            var x = new Vector<float>(xs);
            var y = new Vector<float>(ys);
            var least = new Vector<float>(float.PositiveInfinity);
            foreach (var one in seeing)
            {
                var dx = x - new Vector<float>(one.X);
                var dy = y - new Vector<float>(one.Y);
                least = Vector.MinNative(least, (Vector.SquareRoot(dx * dx + dy * dy) + new Vector<float>(PlaceErrorM)) * one.PerSight);
            }

            least.CopyTo(hiddenM, first);
        }

        return hiddenM[..pointsM.Length];
    }
}
