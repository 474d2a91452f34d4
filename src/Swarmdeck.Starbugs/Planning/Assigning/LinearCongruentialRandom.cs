using System.Runtime.CompilerServices;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>
/// Seeded random numbers for the annealer's inner loop, where a seeded <see cref="Random"/> is too slow: the high bits of a linear
/// congruential generator with Knuth's MMIX constants.
/// </summary>
internal sealed class LinearCongruentialRandom(int seed)
{
    private const ulong Multiplier = 6364136223846793005;
    private const ulong Increment = 1442695040888963407;

    /// <summary>2⁶⁴ over the golden ratio, which spreads neighbouring seeds far apart.</summary>
    private const ulong SeedSpread = 0x9E3779B97F4A7C15;

    private ulong state = (ulong)seed * SeedSpread;

    /// <summary>From 0 up to, but not including, <paramref name="count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => (int)((Next32Bits() * (ulong)count) >> 32);

    /// <summary>From 0 up to, but not including, 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)Next32Bits() * (1.0 / (1L << 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next32Bits()
    {
        state = state * Multiplier + Increment;
        return state >> 32;
    }
}
