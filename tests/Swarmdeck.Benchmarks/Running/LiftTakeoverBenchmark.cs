using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>
/// A third party's vehicles and the example adapter on one broker, under two real nodes. The node in control is killed with SIGKILL while
/// a vehicle is in the lift.
/// </summary>
internal sealed class LiftTakeoverBenchmark : IBenchmark
{
    private const string Id = "tower";

    /// <summary>The vehicles begin on the first of these maps.</summary>
    private static readonly string[] Levels = ["local", "upper"];

    public string Name => "fleet-lift-takeover";

    public string Summary => "[KILLS]: vda-5050-lib's vehicles ride the example adapter's lift, and a cluster's node is killed meanwhile.";

    public async Task RunAsync(string[] arguments)
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var cluster = await RunningCluster.StartAsync();
        using var vehicles = new Daemon(
            new ProcessStartInfo("node", [Checkout.Shared("tools/virtual-agv.js"), "--port", $"{broker.Port}", "--count", "2"])
            {
                Environment = { ["NODE_PATH"] = await VehicleSoak.ModulesAsync() },
            });
        var example = Path.Combine(Checkout.Root, "examples", "building-adapter.py");
        string[] fixtures = ["--door", "local-door", "--door", "upper-door", "--lift", "lift=local,upper"];
        using var adapter = new Daemon(new ProcessStartInfo("/usr/bin/python3", [example, "--mqtt", $"{broker.Port}", .. fixtures]));
        await cluster.A.CreateAsync(SpecFor(broker.Port));

        var tasks = new List<TaskInfo>();
        var kills = (int)arguments.NumberAt(0, 3);
        for (var kill = 0; kill < kills; kill++)
        {
            var (holder, other) = await cluster.RolesAsync(Id);
            tasks.Add(await holder.Client.SubmitTaskAsync(Id, FleetTasks.Delivery, Between(Levels[0], Levels[1])));
            tasks.Add(await holder.Client.SubmitTaskAsync(Id, FleetTasks.Delivery, Between(Levels[1], Levels[0])));
            await holder.UntilAsync<Scene>($"installations/{Id}/scene", IsAnyRiding);

            // The toy lift takes 3 s for a ride and 3 s to open.
            await Task.Delay(TimeSpan.FromSeconds(2 * (kill % 3)));
            holder.Daemon.Kill();
            await other.UntilAsync<SystemStatus>(
                "system", now => now.Installations is [{ Epoch: not null } one] && one.Node == now.AnsweredBy);
            await holder.RestartAsync();
            await cluster.WholeAsync();
            foreach (var index in Enumerable.Range(0, tasks.Count))
                tasks[index] = await other.FinishAsync(tasks[index]);
        }

        var alarms = (await cluster.A.Client.ListAttentionAsync()).Items.Where(alarm => alarm.InstallationId == Id);
        var made = tasks.Count(task => task.State == TaskState.Succeeded);
        Console.WriteLine($"{made} of {tasks.Count} deliveries made, through {kills} takeovers.");
        Console.WriteLine($"Attention requests: {string.Join(" ", alarms.Select(alarm => alarm.Message).DefaultIfEmpty("none"))}");
    }

    private static bool IsAnyRiding(Scene scene) =>
        scene.Details.As<FleetScene>().Routes.Any(route => route.Doing.Contains("riding to", StringComparison.Ordinal));

    private static DeliveryRequest Between(string from, string to) =>
        new() { PickupM = new(0, 0), PickupLevel = from, DeliveryM = new(0, 2), DeliveryLevel = to };

    private static InstallationSpec SpecFor(int port) => new()
    {
        Id = Id,
        Kind = "fleet",
        Layout = WireJson.ToElement(new { type = "FeatureCollection", features = Levels.SelectMany(FeaturesOn) }).GetRawText(),
        Driver = new DriverSpec { Type = "vda5050" },
        Settings = WireJson.ToElement(new { vda5050 = new { host = "127.0.0.1", port }, robot = new { speedMPerS = 2 }, marginM = 0.6 }),
    };

    /// <summary>A ring with a door in it, and a lane from that into the lift.</summary>
    private static object[] FeaturesOn(string level)
    {
        return
        [
            Feature("lane", $"{level}-ring", "LineString", new Vec2[] { new(0, 0), new(8, 0), new(8, 2), new(0, 2), new(0, 0) }),
            Feature("lane", $"{level}-lift", "LineString", new Vec2[] { new(8, 0), new(11, 0) }),
            Feature("door", $"{level}-door", "LineString", new Vec2[] { new(4.6, -0.6), new(4.6, 0.6) }),
            Feature("lift", "lift", "Point", new Vec2(11, 0)),
        ];

        object Feature(string role, string id, string type, object coordinates) =>
            new { type = "Feature", properties = new { role, id, level }, geometry = new { type, coordinates } };
    }
}
