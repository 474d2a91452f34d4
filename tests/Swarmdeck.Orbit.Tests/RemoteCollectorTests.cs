using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Orbit.Tests;

/// <summary>A collector behind an adapter that edits its emulator's readings.</summary>
public sealed class RemoteCollectorTests
{
    private static readonly OrbitKind Kind = new();

    private static readonly InstallationSpec Spec = new()
    {
        Id = "test",
        Kind = "orbit",
        Driver = new DriverSpec { Type = DriverSpec.Remote },
        Settings = WireJson.ToElement(new OrbitSettings { Targets = 2, Obstacles = 1 }),
    };

    [Fact]
    public async Task UnknownKeysInAReadingAreIgnored()
    {
        await WithAdapterAsync(AddKeys, async rehearsal =>
        {
            var ended = await rehearsal.RunAsync(OrbitTasks.Restock.Body(new OrbitRestockRequest()));

            Assert.Equal(new OrbitRestockResult { Targets = 2, Obstacles = 1 }, OrbitTasks.Restock.ResultOf(ended));
            Assert.Empty(rehearsal.Store.All<AttentionRaised>());
        });

        static void AddKeys(JsonObject reading)
        {
            reading["batteryPercent"] = 80;
            reading["ranges"][0]["quality"] = "good";
            reading["objects"][0]["massKg"] = 12;
            reading["objects"][0]["orbit"]["source"] = "radar";
        }
    }

    [Theory]
    [InlineData("delivered", null, "delivered")]
    [InlineData("objects", "null", "must be lists")]
    [InlineData("timeS", "\"noon\"", "timeS")]
    [InlineData("timeS", "1e999", "timeS")]
    [InlineData("aboard", "[null]", "aboard")]
    [InlineData("ranges", """[{"beaconM": [1, 2, 3]}]""", "rangeM")]
    [InlineData("objects", "[null]", "objects[0]")]
    [InlineData("objects", """[{"id": "a", "obstacle": true, "rangeM": 1, "orbit": {"radiusM": 1}}]""", "polarDeg")]
    [InlineData("objects", """[{"id": "a", "obstacle": true, "rangeM": 1, "orbit": {"radiusM": -1, "polarDeg": 0, "azimuthDeg": 0}}]""",
        "objects[0].orbit.radiusM")]
    public async Task AMissingOrWrongKeyInAReadingIsALostLink(string key, string? value, string named)
    {
        await WithAdapterAsync(Spoil, async rehearsal =>
        {
            await rehearsal.StartAsync();
            await Eventually.Async(() => rehearsal.Store.ActiveCauses().Count > 0);

            var alarm = Assert.Single(rehearsal.Store.All<AttentionRaised>()).Alarm;
            Assert.Equal("driverLost", alarm.Code);
            Assert.Contains(named, alarm.Message);
        });

        void Spoil(JsonObject reading)
        {
            reading.Remove(key);
            if (value is not null)
                reading[key] = JsonNode.Parse(value);
        }
    }

    private static async Task WithAdapterAsync(Action<JsonObject> editReading, Func<Rehearsal, Task> test)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var adapterEnd = new TcpClient();
        await adapterEnd.ConnectAsync((IPEndPoint)listener.LocalEndpoint);
        using var serverEnd = await listener.AcceptTcpClientAsync();

        using var ending = new CancellationTokenSource();
        using var adapter = new EditingAdapter(Kind.CreateEmulator(Spec, null), editReading);
        await using var rehearsal = new Rehearsal(Kind, Spec);
        using var serverSocket = SocketOn(serverEnd, isServer: true);
        using var adapterSocket = SocketOn(adapterEnd, isServer: false);
        var link = Task.WhenAll(
            rehearsal.Room.Adapter.ServeAsync(serverSocket, rehearsal.Room, ending.Token),
            AdapterClient.ServeAsync(adapterSocket, _ => adapter, new EpochFence(), TimeProvider.System, ending.Token));
        await Eventually.Async(() => rehearsal.Room.Adapter.HasServed);

        await test(rehearsal);

        await ending.CancelAsync();
        await link.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }

    private static WebSocket SocketOn(TcpClient end, bool isServer) =>
        WebSocket.CreateFromStream(end.GetStream(), new WebSocketCreationOptions { IsServer = isServer });

    private sealed class EditingAdapter(IAdapter emulator, Action<JsonObject> editReading) : IAdapter
    {
        public async Task<object> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
        {
            var result = await emulator.HandleAsync(command, args, cancellation);
            if (command != "sense")
                return result;

            var reading = JsonObject.Create(WireJson.ToElement(result));
            editReading(reading);
            return reading;
        }

        public Task HaltAsync() => emulator.HaltAsync();

        public void Dispose() => emulator.Dispose();
    }
}
