using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Server.Commands;

internal static class EmulateCommand
{
    private static readonly Argument<string> Installation = new("INSTALLATION") { Description = "An installation whose driver is remote." };

    private static readonly Option<string?> Data =
        new("--data") { Description = "Keep the simulated robots' places here between runs.", HelpName = "DIR" };

    private static readonly Option<bool> Frames = new("--frames")
    {
        Description = "Send whole camera frames and not their spots, as it also does where the driver's metrology is image.",
    };

    public static Command Create()
    {
        var command = new Command("emulate",
            $"Runs a simulator as an adapter of the remote-driver protocol, signed in by {AdapterConnection.TokenVariable}.")
        {
            Installation, AdapterConnection.Server, Data, Frames,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var installation = parsed.GetRequiredValue(Installation);
        var connection = new AdapterConnection(parsed, installation) { WhenLost = "The robots are halted; trying again." };
        IAdapter? robots = null;
        try
        {
            await connection.ServeAsync(spec => robots ??= RobotsFor(spec, parsed), cancellation);
        }
        catch (OperationCanceledException)
        {
            // This is how it is ended.
        }
        finally
        {
            robots?.Dispose();
        }

        return CommandLine.Success;
    }

    private static IAdapter RobotsFor(InstallationSpec spec, ParseResult parsed)
    {
        if (parsed.GetValue(Frames))
            spec = spec with { Driver = spec.Driver with { Metrology = "image" } };
        return KnownKinds.Named(spec.Kind).CreateEmulator(spec, parsed.GetValue(Data));
    }
}
