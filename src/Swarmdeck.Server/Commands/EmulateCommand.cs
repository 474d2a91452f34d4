using System.CommandLine;
using System.Net;
using System.Net.WebSockets;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Server.Commands;

internal static class EmulateCommand
{
    private const string TokenVariable = "SWARMDECK_DRIVER_TOKEN";
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(3);

    private static readonly Argument<string> Installation = new("INSTALLATION") { Description = "An installation whose driver is remote." };
    private static readonly Option<string> Server = new("--server")
    {
        Description = "The server's address, or those of several nodes with commas between, of which the first to answer is taken.",
        DefaultValueFactory = _ => Hosting.ServerSettings.DefaultUrls,
        HelpName = "URL",
    };

    private static readonly Option<string?> Data =
        new("--data") { Description = "Keep the simulated robots' places here between runs.", HelpName = "DIR" };

    private static readonly Option<bool> Frames = new("--frames")
    {
        Description = "Send whole camera frames and not their spots, as it also does where the driver's metrology is image.",
    };

    public static Command Create()
    {
        var command = new Command("emulate",
            $"Runs a simulator as an adapter of the remote-driver protocol, signed in by {TokenVariable}.")
        {
            Installation, Server, Data, Frames,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var addresses = parsed.GetRequiredValue(Server).Split(',')
            .Select(one => AddressOf(one.Trim(), parsed.GetRequiredValue(Installation))).ToList();
        var token = Require.Text(Environment.GetEnvironmentVariable(TokenVariable)?.Trim(), 1000, TokenVariable);
        IAdapter? robots = null;
        var fence = new EpochFence();
        string? said = null;
        try
        {
            while (true)
            {
                var address = await FirstAliveAsync(addresses, cancellation);
                using var socket = new ClientWebSocket { Options = { CollectHttpResponseDetails = true } };
                socket.Options.SetRequestHeader("Authorization", $"Bearer {token}");
                try
                {
                    await ConnectAsync(socket, address, cancellation);
                    said = null;
                    Terminal.Say($"Connected to {address}.");
                    await AdapterClient.ServeAsync(
                        socket, spec => robots ??= RobotsFor(spec, parsed), fence, TimeProvider.System, cancellation);
                }
                catch (WebSocketException)
                    when (socket.HttpStatusCode is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError)
                {
                    throw new InputException(
                        $"The server answered {(int)socket.HttpStatusCode}. "
                        + $"Check {TokenVariable}, the installation's id, and that its driver is remote.");
                }
                catch (Exception error) when (error is WebSocketException or DriverException or TimeoutException)
                {
                    if (said != error.Message)
                        Terminal.Say($"{error.Message} The robots are halted; trying again.");
                    said = error.Message;
                }

                await Task.Delay(RetryPeriod, cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            return CommandLine.Success;
        }
        finally
        {
            robots?.Dispose();
        }
    }

    private static async Task ConnectAsync(ClientWebSocket socket, Uri address, CancellationToken cancellation)
    {
        try
        {
            await socket.ConnectAsync(address, cancellation).WaitAsync(LongestConnect, cancellation);
        }
        catch (TimeoutException)
        {
            // Disposing alone would leave the request open, and the server would greet nobody.
            socket.Abort();
            throw;
        }
    }

    /// <summary>A frozen node takes a connection and then says nothing, so trying the nodes in turn would lose seconds on it.</summary>
    private static async Task<Uri> FirstAliveAsync(List<Uri> addresses, CancellationToken cancellation)
    {
        if (addresses is [var only])
            return only;

        using var http = new HttpClient { Timeout = LongestConnect };
        var probes = addresses.ToDictionary(address => (Task)http.GetStringAsync(ProbeOf(address), cancellation));
        await foreach (var probe in Task.WhenEach(probes.Keys))
        {
            if (probe.IsCompletedSuccessfully)
                return probes[probe];
        }

        return addresses[Random.Shared.Next(addresses.Count)];

        static Uri ProbeOf(Uri socket) =>
            new UriBuilder(new Uri(socket, "/livez")) { Scheme = socket.Scheme == "wss" ? "https" : "http" }.Uri;
    }

    private static IAdapter RobotsFor(InstallationSpec spec, ParseResult parsed)
    {
        if (parsed.GetValue(Frames))
            spec = spec with { Driver = spec.Driver with { Metrology = "image" } };
        return KnownKinds.Named(spec.Kind).CreateEmulator(spec, parsed.GetValue(Data));
    }

    private static Uri AddressOf(string server, string installation)
    {
        var address = $"{server.TrimEnd('/')}/api/v1/installations/{Uri.EscapeDataString(installation)}/driver";
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new InputException($"--server must be an http or https address, not '{server}'.");
        return new UriBuilder(url) { Scheme = url.Scheme == "https" ? "wss" : "ws" }.Uri;
    }
}
