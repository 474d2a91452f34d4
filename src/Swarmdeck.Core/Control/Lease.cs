using Swarmdeck.Core.Remote;

namespace Swarmdeck.Core.Control;

/// <summary>
/// The right to command one installation's robots. On a single node it never lapses; in a cluster it lasts while it is renewed.
/// </summary>
/// <param name="epoch">Higher for each new holder, so that whoever receives commands can refuse those of an earlier one.</param>
public sealed class Lease(long epoch, TimeProvider time)
{
    private readonly long origin = time.GetTimestamp();
    private long untilTicks = long.MaxValue;

    public long Epoch => epoch;

    /// <summary>Judged by this machine's monotonic clock, so a process that wakes from a freeze knows at once that it has lost.</summary>
    public bool Held => Remaining > TimeSpan.Zero;

    public TimeSpan Remaining => TimeSpan.FromTicks(Volatile.Read(ref untilTicks)) - time.GetElapsedTime(origin);

    /// <summary>Lets the lease lapse a term after a timestamp of its clock.</summary>
    public void HoldUntil(long timestamp, TimeSpan term) =>
        Volatile.Write(ref untilTicks, (time.GetElapsedTime(origin, timestamp) + term).Ticks);

    public void End() => Volatile.Write(ref untilTicks, 0);

    /// <summary>Call this right before each send to robots.</summary>
    /// <exception cref="DriverException">Another node may be in control.</exception>
    public void Check()
    {
        if (!Held)
            throw new DriverException("This node's lease on the installation has lapsed.");
    }
}
