using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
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
            Layout = VehicleSoak.Layout,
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

    public async Task StartVehiclesAsync(int port, int count, string version, params string[] arguments)
    {
        var start = new ProcessStartInfo(Needs.Program("node"),
            [Checkout.Shared("tools/virtual-agv.js"), "--port", $"{port}", "--count", $"{count}", "--version", version, .. arguments]);
        start.Environment["NODE_PATH"] = await VehicleSoak.ModulesAsync();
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

    public static void AssertAllValid(IReadOnlyCollection<(string Topic, JsonElement Message)> all, string version)
    {
        Assert.Contains(all, sent => sent.Topic == "order");
        foreach (var topic in all.GroupBy(sent => sent.Topic, sent => sent.Message))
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
}
