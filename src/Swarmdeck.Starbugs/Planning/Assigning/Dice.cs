using System.Runtime.CompilerServices;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>
/// Seeded random numbers for the annealer's inner loop, where a seeded <see cref="Random"/> is too slow: the high bits of a linear
/// congruential generator with Knuth's MMIX constants.
/// </summary>
internal sealed class Dice(int seed)
{
    private ulong state = (ulong)seed * 0x9E3779B97F4A7C15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => (int)((Roll() * (ulong)count) >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)Roll() * (1.0 / (1L << 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Roll() => (state = state * 6364136223846793005 + 1442695040888963407) >> 32;
}
