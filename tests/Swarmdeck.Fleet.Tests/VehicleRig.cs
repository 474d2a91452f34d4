using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Json.Schema;
using MQTTnet;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Fleet.Tests;

/// <summary>A fleet's real controller on the real clock, with a third party's virtual vehicles and a listener on its broker.</summary>
internal sealed class VehicleRig : IAsyncDisposable
{
    // A ladder with a middle lane and a charger; the vehicles begin on its left side, at y = 0, 2 and 4.
    private const string Layout = """
        {"type": "FeatureCollection", "features": [
          {"geometry": {"type": "MultiLineString", "coordinates": [
            [[0, 0], [0, 2], [0, 4], [3, 4], [6, 4], [6, 2], [6, 0], [3, 0], [0, 0]], [[0, 2], [3, 2], [6, 2]], [[3, 0], [3, 2], [3, 4]]]}},
          {"properties": {"id": "plug", "role": "charger"}, "geometry": {"type": "Point", "coordinates": [3, -1.5]}}]}
        """;

    private static readonly Lazy<Task<string>> Modules = new(InstallAsync);

    private readonly CancellationTokenSource shutdown = new();
    private readonly IMqttClient listener = new MqttClientFactory().CreateMqttClient();
    private readonly IController controller;
    private readonly Task loop;

    public VehicleRig(object vda5050, object robots = null)
    {
        var spec = new InstallationSpec
        {
            Id = "vehicles",
            Kind = "fleet",
            Layout = Layout,
            Driver = new DriverSpec { Type = "vda5050" },
            Settings = WireJson.ToElement(new { vda5050, robots, robot = new { speedMPerS = 2 } }),
        };
        Room = new ControlRoom(spec, new Switches(), Store, new RobotClock(TimeProvider.System, 1), null);
        controller = new FleetKind().CreateController(Room);
        loop = Task.Run(() => controller.RunAsync(shutdown.Token));
    }

    public MemoryStore Store { get; } = new();

    public ControlRoom Room { get; }

    public Daemon Vehicles { get; private set; }

    /// <summary>What the master control has published.</summary>
    public ConcurrentQueue<(string Topic, JsonElement Message)> Sent { get; } = new();

    public IEnumerable<Robot> Robots => Room.View.Newest is var (scene, frame)
        ? scene.RobotIds.Select((_, index) => scene.Unpack(frame, index))
        : [];

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    public async Task StartVehiclesAsync(int port, int count, string version, params string[] arguments)
    {
        var start = new ProcessStartInfo(Needs.Program("node"),
            [Checkout.Shared("tools/virtual-agv.js"), "--port", $"{port}", "--count", $"{count}", "--version", version, .. arguments]);
        start.Environment["NODE_PATH"] = await Modules.Value;
        await Eventually.Async(() => Room.Subsystems is [{ Healthy: true }, ..]);
        listener.ApplicationMessageReceivedAsync += arrived =>
        {
            Sent.Enqueue((arrived.ApplicationMessage.Topic.Split('/')[^1],
                JsonSerializer.Deserialize<JsonElement>(arrived.ApplicationMessage.Payload.ToArray())));
            return Task.CompletedTask;
        };
        await listener.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).Build());
        await listener.SubscribeAsync("uagv/v2/+/+/order");
        await listener.SubscribeAsync("uagv/v2/+/+/instantActions");
        Vehicles = new Daemon(start);
        await Eventually.Async(() => Robots.Count(robot => robot.State != "unmeasured") == count);
    }

    public Task<OpenTask> DeliverAsync(DeliveryRequest request) => SubmitAsync(FleetTasks.Delivery, request);

    public async Task<OpenTask> SubmitAsync(TaskType type, object request)
    {
        var accepted = await controller.Tasks.AcceptAsync(new TaskRequest(type.Name, WireJson.ToElement(request)), shutdown.Token);
        return Room.Tasks.Add(new TaskInfo
        {
            Id = $"{Guid.NewGuid():N}",
            InstallationId = "vehicles",
            Type = type.Name,
            Title = accepted.Title,
            Parameters = accepted.Parameters,
        });
    }

    /// <summary>Polls a condition, but fails at once if the loop has.</summary>
    public Task UntilAsync(Func<bool> wanted) => Eventually.Async(
        () => Task.FromResult(loop.Exception is { } error ? throw error : $"{Room.View.Newest.Scene.Details.GetProperty("routes")}"),
            _ => wanted());

    public void AssertAllValid(string version)
    {
        Assert.Contains(Sent, sent => sent.Topic == "order");
        foreach (var topic in Sent.GroupBy(sent => sent.Topic, sent => sent.Message))
        {
            var schema = JsonSchema.FromText(File.ReadAllText(Checkout.Shared($"data/fleet/vda5050/{version}/{topic.Key}.schema")));
            Assert.All(topic, message =>
                Assert.True(schema.Evaluate(message, new EvaluationOptions { RequireFormatValidation = true }).IsValid, $"{message}"));
            Assert.False(schema.Evaluate(WireJson.ToElement(new { headerId = 1 })).IsValid);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Vehicles?.Dispose();
        listener.Dispose();
        await shutdown.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        controller.Dispose();
        Room.Dispose();
        shutdown.Dispose();
    }

    private static async Task<string> InstallAsync()
    {
        var folder = Directory.CreateDirectory(Path.Combine(Checkout.Root, "tests", "Swarmdeck.Fleet.Tests", "obj", "vehicles")).FullName;
        return File.Exists(Path.Combine(folder, "package-lock.json"))
            || (await Shell.RunAsync(Needs.Program("npm"), "install", "--prefix", folder, "--ignore-scripts", "--no-audit",
            "vda-5050-lib@1.4.0")).ExitCode == 0
                ? Path.Combine(folder, "node_modules")
                : Needs.Missing<string>("the npm package vda-5050-lib");
    }
}
