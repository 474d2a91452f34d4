using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control;

/// <summary>
/// Control's only way to the driver. It refuses motion while the interlock is locked, and turns a dead link into a fault.
/// </summary>
internal sealed class CommandGate(ControlRoom room, IStarbugDriver driver)
{
    public void Connect()
    {
        try
        {
            driver.Connect();
        }
        catch (DriverException error)
        {
            throw Fault(error);
        }
    }

    public async ValueTask SendAsync(DriverCommand command, CancellationToken cancellation)
    {
        if (command is { MovesRobots: true, SafeWhileLocked: false } && room.Interlock.Locked)
            throw new OperationCanceledException("The robots are locked.");
        try
        {
            room.Lease.Check();
            room.Commands.Add(command.GetType().Name.ToLowerInvariant(), command.Summary);
            await driver.SendAsync(command, cancellation);
        }
        catch (DriverException error)
        {
            throw Fault(error);
        }
    }

    /// <summary>For when things have gone wrong already: a link that is down, or slow, is no further news.</summary>
    public async Task TrySendAsync(DriverCommand command)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2), room.Clock.Wall);
        await SendAsync(command, patience.Token).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task<Reading> MeasureAsync(CancellationToken cancellation) =>
        AskAsync(() => driver.MeasureAsync(room.Clock.NowS, cancellation).AsTask());

    public Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) =>
        AskAsync(() => driver.GridViewsAsync(cancellation));

    /// <inheritdoc cref="IStarbugDriver.TruthAsync"/>
    public async Task<Truth?> TruthAsync(CancellationToken cancellation) =>
        room.Simulated ? await AskAsync(() => driver.TruthAsync(cancellation)) : null;

    private static InstallationFaultException Fault(DriverException error) => new(Alarms.DroppedLink(error.Message));

    private static async Task<T> AskAsync<T>(Func<Task<T>> ask)
    {
        try
        {
            return await ask();
        }
        catch (DriverException error)
        {
            throw Fault(error);
        }
    }
}
