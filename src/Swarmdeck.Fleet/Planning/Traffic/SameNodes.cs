using System.Runtime.InteropServices;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>Compares the places of several robots at once.</summary>
internal sealed class SameNodes : IEqualityComparer<int[]>
{
    public static SameNodes Instance { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] nodes)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(nodes.AsSpan()));
        return hash.ToHashCode();
    }
}
