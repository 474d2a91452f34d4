using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Control;

/// <summary>Control's only way to the driver. It refuses motion while anything forbids it, and turns a dead link into a fault.</summary>
internal sealed class CommandGate(ControlRoom room, ArmArray array, IArmDriver driver)
{
    private static readonly TimeSpan HaltPatience = TimeSpan.FromSeconds(8);

    public bool HasCamera => driver.HasCamera;

    public double LeadS => driver.LeadS;

    /// <inheritdoc cref="IArmDriver.ConnectAsync"/>
    public Task<bool> ConnectAsync(CancellationToken cancellation) => AskAsync(() => driver.ConnectAsync(cancellation));

    public Task<IReadOnlyList<RobotStatus?>> ReadAsync(CancellationToken cancellation) =>
        AskAsync(() => driver.ReadAsync(room.Clock.NowS, cancellation));

    public Task<IReadOnlyList<Vec2>?> SpotsAsync(CancellationToken cancellation) => AskAsync(() => driver.SpotsAsync(cancellation));

    public Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) =>
        AskAsync(() => driver.GridViewsAsync(cancellation));

    public async Task<Truth?> TruthAsync(CancellationToken cancellation) =>
        room.Simulated ? await AskAsync(() => driver.TruthAsync(cancellation)) : null;

    public Task<IReadOnlyList<Refusal>> UploadAsync(IReadOnlyList<Track> tracks, CancellationToken cancellation) =>
        MoveAsync("upload", tracks.Count == 1 ? "1 track" : $"{tracks.Count} tracks", () => driver.UploadAsync(tracks, cancellation));

    public Task<IReadOnlyList<Refusal>> StartAsync(CancellationToken cancellation) =>
        MoveAsync("start", null, () => driver.StartAsync(cancellation));

    public Task ClearAsync(CancellationToken cancellation) => TellAsync("clear", () => driver.ClearAsync(cancellation));

    public Task HaltAsync(CancellationToken cancellation) => TellAsync("halt", () => driver.HaltAsync(cancellation));

    /// <summary>For when things have gone wrong already: a link that is down, or slow, is no further news.</summary>
    public async Task TryHaltAsync()
    {
        using var patience = new CancellationTokenSource(HaltPatience, room.Clock.Wall);
        await HaltAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task<T> AskAsync<T>(Func<Task<T>> ask)
    {
        try
        {
            return await ask();
        }
        catch (DriverException error)
        {
            throw new InstallationFaultException(Alarms.DroppedLink(error.Message));
        }
    }

    /// <summary>For a command that moves nothing, and so is safe while the array is locked.</summary>
    private async Task TellAsync(string command, Func<Task> send)
    {
        room.Commands.Add(command);
        await AskAsync(async () =>
        {
            await send();
            return true;
        });
    }

    private Task<IReadOnlyList<Refusal>> MoveAsync(string command, string? detail, Func<Task<IReadOnlyList<Refusal>>> send)
    {
        if (array.Collision is { } collision)
            throw new InstallationFaultException(Alarms.Collision(collision));
        if (room.Interlock.Locked)
            throw new OperationCanceledException("The robots are locked.");
        room.Commands.Add(command, detail);
        return AskAsync(send);
    }
}
