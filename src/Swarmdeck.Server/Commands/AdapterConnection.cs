using System.CommandLine;
using System.Net;
using System.Net.WebSockets;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Server.Commands;

/// <summary>Keeps an emulated adapter connected to an installation, through restarts of the server and changes of node.</summary>
internal sealed class AdapterConnection(ParseResult parsed, string installation)
{
    public const string TokenVariable = "SWARMDECK_DRIVER_TOKEN";

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(3);

    private readonly List<Uri> addresses =
        [.. parsed.GetRequiredValue(Server).Split(',').Select(one => AddressOf(one.Trim(), installation))];
    private readonly string token = Require.Text(Environment.GetEnvironmentVariable(TokenVariable)?.Trim(), 1000, TokenVariable);

    public static Option<string> Server { get; } = new("--server")
    {
        Description = "The server's address, or those of several nodes with commas between, of which the first to answer is taken.",
        DefaultValueFactory = _ => Hosting.ServerSettings.DefaultUrls,
        HelpName = "URL",
    };

    /// <summary>What is said when the connection is lost.</summary>
    public required string WhenLost { get; init; }

    /// <summary>For an emulator that must run before its installation can be made: its absence is then waited out.</summary>
    public bool AwaitsInstallation { get; init; }

    /// <summary>Runs until it is cancelled.</summary>
    /// <exception cref="InputException">The server refuses the adapter.</exception>
    public async Task ServeAsync(Func<InstallationSpec, IAdapter> adapterFor, CancellationToken cancellation)
    {
        var fence = new EpochFence();
        string? said = null;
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
                await AdapterClient.ServeAsync(socket, adapterFor, fence, TimeProvider.System, cancellation);
            }
            catch (WebSocketException) when (IsRefusal(socket.HttpStatusCode))
            {
                throw new InputException(
                    $"The server answered {(int)socket.HttpStatusCode}. "
                    + $"Check {TokenVariable}, the installation's id, and that its driver is remote or has a camera.");
            }
            catch (Exception error) when (error is WebSocketException or DriverException or TimeoutException)
            {
                if (said != error.Message)
                    Terminal.Say($"{error.Message} {WhenLost}");
                said = error.Message;
            }

            await Task.Delay(RetryPeriod, cancellation);
        }
    }

    private bool IsRefusal(HttpStatusCode status) => status is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError
        && !(AwaitsInstallation && status == HttpStatusCode.NotFound);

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

    private static Uri AddressOf(string server, string installation)
    {
        var address = $"{server.TrimEnd('/')}/api/v1/installations/{Uri.EscapeDataString(installation)}/driver";
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new InputException($"--server must be an http or https address, not '{server}'.");
        return new UriBuilder(url) { Scheme = url.Scheme == "https" ? "wss" : "ws" }.Uri;
    }
}
