using System.Numerics;
using System.Runtime.CompilerServices;

namespace Swarmdeck.Core.Geometry;

/// <summary>Arithmetic for the planners' kernels, in single precision, on one case in each lane of a vector register.</summary>
public static class WideMath
{
    /// <summary>The same value in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Wide(float value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Clamp(Vector<float> value, Vector<float> least, Vector<float> most) =>
        Vector.MinNative(Vector.MaxNative(value, least), most);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Clamp(Vector<float> value, float least, float most) =>
        Vector.MinNative(Vector.MaxNative(value, new Vector<float>(least)), new Vector<float>(most));

    /// <summary>Good to about 4e-6.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Sin(Vector<float> degrees)
    {
        var turns = degrees * (1f / 360);
        turns -= Vector.Round(turns);

        // In turns, sin t = sin(1/2 - t) = sin(-1/2 - t), which folds t into a quarter turn either side of zero.
        var folded = Vector.MaxNative(Vector.MinNative(turns, Wide(0.5f) - turns), Wide(-0.5f) - turns);

        // x - x³/3! + x⁵/5! - x⁷/7! + x⁹/9!, by Horner's rule.
        var x = folded * MathF.Tau;
        var square = x * x;
        var series = Wide(-1f / 5040) + square * (1f / 362880);
        series = Wide(1f / 120) + square * series;
        series = Wide(-1f / 6) + square * series;
        series = Wide(1) + square * series;
        return x * series;
    }
}
