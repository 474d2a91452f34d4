namespace Swarmdeck.Fleet.Control;

/// <summary>One named part of a turn of the control loop. <see cref="Dispatch"/> lists them in order.</summary>
internal interface IPhase
{
    /// <summary>Reads back what it stored. Open tasks have been admitted by then.</summary>
    Task RecallAsync(CancellationToken cancellation) => Task.CompletedTask;

    void Run();

    /// <summary>
    /// The site has been edited since the last turn. Every node keeps its number and its place, but places, doors and zones may have
    /// changed, and a node may have lost its links.
    /// </summary>
    void TakeNewSite()
    {
    }
}
