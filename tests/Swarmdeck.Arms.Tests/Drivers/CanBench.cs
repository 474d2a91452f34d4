using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using Swarmdeck.Arms.Simulation;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Arms.Tests.Drivers;

/// <summary>The real controller on the CAN emulator, with any camera of that behind the remote protocol, all on loopback.</summary>
internal sealed class CanBench : IAsyncDisposable
{
    /// <summary>The controller's waits for frames and between looks pass this much faster than on a telescope.</summary>
    private const double ClockScale = 20;

    private readonly CancellationTokenSource closing = new();
    private Task camera = Task.CompletedTask;

    public CanBench(CanEmulatorOptions options)
    {
        Emulator = new CanEmulator(options with { Port = 0, TimeScale = 50 }, TimeProvider.System);
        var can = new ArmCanSettings
        {
            Gateways = Emulator.Gateways,
            Buses = Emulator.Buses,
            Camera = Emulator.Camera is not null,
            ReplyTimeoutS = 20,
            SettleS = 0,
            LeadS = 10,
        };
        Spec = new InstallationSpec
        {
            Id = "bench",
            Kind = "arms",
            Layout = options.Layout,
            Driver = new DriverSpec { Type = "can" },
            Settings = WireJson.ToElement(new { can }),
        };
        Rehearsal = new Rehearsal(new ArmsKind(), Spec, clock: new RobotClock(TimeProvider.System, ClockScale));
    }

    public CanEmulator Emulator { get; }

    public InstallationSpec Spec { get; }

    public Rehearsal Rehearsal { get; }

    public async Task ConnectCameraAsync()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var client = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await client.ConnectAsync(listener.LocalEndpoint);
        var room = Rehearsal.Room;
        camera = Task.WhenAll(
            room.Adapter.ServeAsync(WebSocketOn(await listener.AcceptSocketAsync(), isServer: true), room, closing.Token),
            AdapterClient.ServeAsync(
                WebSocketOn(client, isServer: false), _ => Emulator.Camera, new EpochFence(), TimeProvider.System, closing.Token));
    }

    public async Task DisconnectCameraAsync()
    {
        await closing.CancelAsync();
        await camera.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task<T> RunAsync<T>(object request)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var ended = await Rehearsal.RunAsync(request, patience.Token);
        return ended.State == TaskState.Succeeded ? ended.Result.Value.As<T>() : throw new InvalidOperationException(ended.Detail);
    }

    public async ValueTask DisposeAsync()
    {
        await Rehearsal.DisposeAsync();
        await DisconnectCameraAsync();
        await Emulator.DisposeAsync();
        closing.Dispose();
    }

    private static WebSocket WebSocketOn(Socket socket, bool isServer)
    {
        socket.NoDelay = true;
        return WebSocket.CreateFromStream(
            new NetworkStream(socket, ownsSocket: true), new WebSocketCreationOptions { IsServer = isServer });
    }
}
