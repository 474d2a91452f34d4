using Swarmdeck.Arms.Drivers;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Arms.Control;

/// <summary>Control's only way to the driver. It refuses motion while anything forbids it, and turns a dead link into a fault.</summary>
internal sealed class CommandGate(ControlRoom room, ArmArray array, IArmDriver driver)
{
    private static readonly TimeSpan HaltPatience = TimeSpan.FromSeconds(8);

    public bool HasCamera => driver.HasCamera;

    public double LeadS => driver.LeadS;

    /// <summary>For what moves nothing, and so is safe while the array is locked.</summary>
    public async Task<T> AskAsync<T>(Func<IArmDriver, Task<T>> ask)
    {
        try
        {
            return await ask(driver);
        }
        catch (DriverException error)
        {
            throw new InstallationFaultException(Alarms.DroppedLink(error.Message));
        }
    }

    /// <inheritdoc cref="AskAsync"/>
    public Task TellAsync(Func<IArmDriver, Task> tell) => AskAsync(async robots =>
    {
        await tell(robots);
        return true;
    });

    /// <summary>For an upload or a start.</summary>
    public Task<IReadOnlyList<Refusal>> MoveAsync(Func<IArmDriver, Task<IReadOnlyList<Refusal>>> move) =>
        array.Collision is { } collision ? throw new InstallationFaultException(Alarms.Collision(collision))
        : room.Interlock.Locked ? throw new OperationCanceledException("The robots are locked.")
        : AskAsync(move);

    /// <summary>For when things have gone wrong already: a link that is down, or slow, is no further news.</summary>
    public async Task TryHaltAsync()
    {
        using var patience = new CancellationTokenSource(HaltPatience, room.Clock.Wall);
        await TellAsync(robots => robots.HaltAsync(patience.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task<Truth?> TruthAsync(CancellationToken cancellation) =>
        room.Simulated ? await AskAsync(robots => robots.TruthAsync(cancellation)) : null;
}
