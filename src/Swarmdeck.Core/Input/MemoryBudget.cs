namespace Swarmdeck.Core.Input;

/// <summary>Refuses work that would not fit in this process's heap, before it takes the memory that the control loops need.</summary>
public static class MemoryBudget
{
    /// <summary>The rest is for the collector to work in, and for what the loops allocate meanwhile.</summary>
    private const double UsableShare = 0.85;

    private const double BytesPerMb = 1 << 20;

    /// <summary>The machine's memory, the container's share of it, or DOTNET_GCHeapHardLimit.</summary>
    private static readonly long LimitBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>For work that has run out of memory all the same.</summary>
    public static string Exhausted => $"This needs more memory than the {LimitBytes / BytesPerMb:0} MB that this process may use.";

    /// <param name="bytes">What the work has yet to allocate and keep.</param>
    /// <param name="what">Begins the message, as "A field of 12 targets" does.</param>
    /// <param name="advice">Ends it.</param>
    /// <exception cref="InputTooLargeException">It does not fit beside what is in use.</exception>
    public static void Require(long bytes, string what, string advice)
    {
        if (NeededBytes(bytes) <= LimitBytes)
            return;

        // Much of what counts as in use may be garbage.
        GC.Collect();
        if (NeededBytes(bytes) is var needed && needed <= LimitBytes)
            return;

        throw new InputTooLargeException(
            $"{what} needs {needed / BytesPerMb:0} MB of memory with what else is in use, and this process may use "
            + $"{LimitBytes / BytesPerMb:0} MB. {advice}");
    }

    private static double NeededBytes(long bytes) => (GC.GetTotalMemory(forceFullCollection: false) + bytes) / UsableShare;
}
