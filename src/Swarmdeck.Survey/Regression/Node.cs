using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>
/// What can vary from place to place, in the order in which lists of traits have them. All are 0 for a stationary kernel.
/// </summary>
internal enum Trait
{
    /// <summary>The logarithm of what the length scale is multiplied by.</summary>
    Stretch,

    /// <summary>How much longer it is along x than along y.</summary>
    Upright,

    /// <summary>How much longer it is along one diagonal than along the other.</summary>
    Slant,

    /// <summary>The logarithm of what the signal's standard deviation is multiplied by.</summary>
    Gain,
}

/// <summary>
/// A point, with the kernel's traits there. Its lengths are the axes of the ellipse Σ = e^(2 stretch) [[c + upright, slant], [slant,
/// c - upright]], where c = √(1 + upright² + slant²) keeps the area from depending on the direction.
/// </summary>
/// <param name="Xx">With <paramref name="Xy"/> and <paramref name="Yy"/>, Σ.</param>
/// <param name="Stretch">What the length scale is multiplied by, as the geometric mean over its two axes.</param>
/// <param name="Gain">What the signal's standard deviation is multiplied by.</param>
/// <param name="Noise">What the noise's variance is multiplied by, for the mean of several readings.</param>
internal readonly record struct Node(Vec2 At, double Xx, double Xy, double Yy, double Stretch, double Gain, double Noise)
{
    public const int Traits = (int)Trait.Gain + 1;

    public static Node Plain(Vec2 at) => new(at, Xx: 1, Xy: 0, Yy: 1, Stretch: 1, Gain: 1, Noise: 1);

    public static Node With(Vec2 at, ReadOnlySpan<double> traits)
    {
        var stretch = Math.Exp(traits[(int)Trait.Stretch]);
        var area = stretch * stretch;
        var upright = traits[(int)Trait.Upright];
        var slant = traits[(int)Trait.Slant];
        var c = Math.Sqrt(1 + upright * upright + slant * slant);
        return new Node(at, area * (c + upright), area * slant, area * (c - upright), stretch, Math.Exp(traits[(int)Trait.Gain]), Noise: 1);
    }

    /// <summary>Turns slopes by this node's own numbers into slopes by its traits.</summary>
    public double[] ByTraits(in NodeSlopes by)
    {
        // The covariance has the factor stretch beside Σ, which counts as a gain. Each of upright and slant also changes c.
        var area = Stretch * Stretch;
        var byC = area * (by.Xx + by.Yy);
        return
        [
            2 * (by.Xx * Xx + 2 * by.Xy * Xy + by.Yy * Yy) + by.LogGain,
            area * (by.Xx - by.Yy) + byC * (Xx - Yy) / (Xx + Yy),
            2 * area * by.Xy + byC * 2 * Xy / (Xx + Yy),
            by.LogGain,
        ];
    }
}

/// <summary>The slopes of a likelihood by one node's Σ, and by the logarithm of its gain.</summary>
internal readonly record struct NodeSlopes(double Xx, double Xy, double Yy, double LogGain);
