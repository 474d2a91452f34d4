using System.Text.Json;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Remote;

/// <summary>Robots of any kind behind an adapter that speaks the remote-driver protocol. Unknown keys in its replies are ignored.</summary>
public sealed class RemoteDriver(AdapterPort port) : Driver
{
    private IAdapterLine? line;

    public override IReadOnlyList<string> Offers => line?.Offers ?? [];

    public override ValueTask ConnectAsync(CancellationToken cancellation)
    {
        line = port.OpenLine();
        return ValueTask.CompletedTask;
    }

    public override async ValueTask<TReply> SendAsync<TReply>(DriverCommand<TReply> command, CancellationToken cancellation)
    {
        var name = CommandAttribute.Of(command.GetType()).Name;
        if (typeof(TReply) == typeof(NoReply))
        {
            await LineFor(command).CallAsync<JsonElement>(name, command, cancellation);
            return default!;
        }

        var reply = await LineFor(command).CallAsync<TReply>(name, command, cancellation);
        if (FlawIn(command, reply) is { } flaw)
            throw new DriverException($"The adapter's answer to '{name}' is wrong: {flaw}");
        return reply;
    }

    private static string? FlawIn<TReply>(DriverCommand<TReply> command, TReply reply)
    {
        try
        {
            DeclaredLimits.Check(reply);
            return command.FlawIn(reply);
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    /// <summary>A fault may be what keeps the control loop from connecting, so its mending takes a line of its own.</summary>
    private IAdapterLine LineFor(DriverCommand command) => command is Inject
        ? port.OpenLine()
        : line ?? throw new DriverException("No adapter is connected.");
}
