using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Core.Drivers;

/// <summary>
/// Control's only way to its driver. For each command it refuses motion while the interlock is locked, checks the lease, tells the flight
/// recorder, and turns a failure of the driver into the installation's link alarm.
/// </summary>
/// <param name="linkAlarm">The kind's words for a lost link, from the driver's.</param>
public sealed class DriverGate(ControlRoom room, Driver driver, Func<string, Alarm> linkAlarm)
{
    /// <summary>Throws while something of the kind's own, such as a collision, forbids motion.</summary>
    public Action? BeforeMotion { get; init; }

    /// <summary>How long <see cref="TrySendAsync"/> waits. Electronics that are slow to confirm a halt need longer.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Whether the driver obeys an optional command.</summary>
    public bool Offers<TCommand>()
        where TCommand : DriverCommand => driver.Offers.Contains(CommandAttribute.Of(typeof(TCommand)).Name);

    /// <inheritdoc cref="Driver.ConnectAsync"/>
    /// <exception cref="InstallationFaultException">The link is down.</exception>
    public async ValueTask ConnectAsync(CancellationToken cancellation)
    {
        try
        {
            await driver.ConnectAsync(cancellation);
        }
        catch (DriverException error)
        {
            throw LinkFault(error);
        }
    }

    /// <exception cref="OperationCanceledException">The command would move robots that are locked.</exception>
    /// <exception cref="InstallationFaultException">The link is down.</exception>
    public async ValueTask<TReply> SendAsync<TReply>(DriverCommand<TReply> command, CancellationToken cancellation)
    {
        var declared = CommandAttribute.Of(command.GetType());
        if (IsLockedOut(declared))
            throw new OperationCanceledException("The robots are locked.");

        try
        {
            return await PassAsync(command, declared, cancellation);
        }
        catch (DriverException error)
        {
            room.Log.CommandFailed(declared.Name, error.Message);
            throw LinkFault(error);
        }
    }

    /// <summary>For when things have gone wrong already: a link that is down, or slow, is no further news.</summary>
    public async Task TrySendAsync(DriverCommand<NoReply> command)
    {
        using var patience = new CancellationTokenSource(Patience, room.Clock.Wall);
        Task sending = SendAsync(command, patience.Token).AsTask();
        await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>For a driver that queues its commands and keeps its own link, so that nothing waits. False if it was not sent.</summary>
    public bool Post(DriverCommand<NoReply> command)
    {
        var declared = CommandAttribute.Of(command.GetType());
        if (IsLockedOut(declared))
            return false;

        try
        {
            var passing = PassAsync(command, declared, CancellationToken.None);
            if (!passing.IsCompleted)
                throw new InvalidOperationException($"The driver made '{declared.Name}' wait.");

            // Throws what the driver threw.
            _ = passing.Result;
            return true;
        }
        catch (DriverException error)
        {
            room.Log.CommandFailed(declared.Name, error.Message);
            return false;
        }
    }

    /// <summary>For the same sort of driver: why its link is down, or null while it is up.</summary>
    public void ReportLink(string? trouble)
    {
        var alarm = linkAlarm(trouble ?? "");
        if (trouble is null)
            room.Conditions.Gone(alarm.Code, alarm.RobotId);
        else
            room.Conditions.Present(alarm);
    }

    /// <inheritdoc cref="Kinds.IController.InjectAsync"/>
    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => driver.SendAsync(new Inject(fault), cancellation).AsTask();

    private bool IsLockedOut(CommandAttribute declared)
    {
        if (declared.Effect != CommandEffect.Moves)
            return false;

        BeforeMotion?.Invoke();
        var locked = room.Interlock.Locked;
        if (locked)
            room.Log.CommandLockedOut(declared.Name);
        return locked;
    }

    private ValueTask<TReply> PassAsync<TReply>(DriverCommand<TReply> command, CommandAttribute declared, CancellationToken cancellation)
    {
        room.Lease.Check();
        if (declared.Effect != CommandEffect.Reads)
            room.Commands.Add(declared.Name, command.Summary(), command.Addressee());
        return driver.SendAsync(command, cancellation);
    }

    private InstallationFaultException LinkFault(DriverException error) => new(linkAlarm(error.Message)) { LinkLost = true };
}
