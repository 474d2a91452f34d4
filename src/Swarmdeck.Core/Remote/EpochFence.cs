namespace Swarmdeck.Core.Remote;

/// <summary>An adapter's memory, across connections, of the newest lease that it has obeyed.</summary>
public sealed class EpochFence
{
    private readonly Lock gate = new();
    private long newest;

    /// <exception cref="DriverException">The message comes from a node that has been replaced.</exception>
    public void Admit(long? epoch)
    {
        lock (gate)
        {
            if ((epoch ?? 0) < newest)
                throw new DriverException($"Epoch {epoch ?? 0} is older than {newest}: another node controls these robots.");
            newest = epoch ?? 0;
        }
    }
}
