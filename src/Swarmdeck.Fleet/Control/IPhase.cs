namespace Swarmdeck.Fleet.Control;

/// <summary>One named part of a turn of the control loop. <see cref="Dispatch"/> lists them in order.</summary>
internal interface IPhase
{
    /// <summary>Reads back what it stored. Open tasks have been admitted by then.</summary>
    Task RecallAsync(CancellationToken cancellation) => Task.CompletedTask;

    void Run();
}
