using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Time;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Simulation;

namespace Swarmdeck.Tests;

/// <summary>
/// vda-5050-lib's vehicles deliver through a real Mosquitto, on the real clock, while radio links, the broker, the vehicles and the
/// controller fail at random. The vehicles themselves say what was picked up and put down.
/// </summary>
internal sealed class VehicleSoak(int seed) : IAsyncDisposable
{
    /// <summary>A ladder with a middle lane and a charger. The vehicles begin on its left side, at y = 0, 2 and 4.</summary>
    public const string Layout = """
        {"type": "FeatureCollection", "features": [
          {"geometry": {"type": "MultiLineString", "coordinates": [
            [[0, 0], [0, 2], [0, 4], [3, 4], [6, 4], [6, 2], [6, 0], [3, 0], [0, 0]], [[0, 2], [3, 2], [6, 2]], [[3, 0], [3, 2], [3, 4]]]}},
          {"properties": {"id": "plug", "role": "charger"}, "geometry": {"type": "Point", "coordinates": [3, -1.5]}}]}
        """;

    private const int Vehicles = 3;
    private const int TimeLapse = 4;
    private const int LongestFaultS = 4;

    /// <summary>With no delivery for this long, something is stuck.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly Lazy<Task<string>> Installed = new(() => Npm.InstallAsync("vehicles", "vda-5050-lib@1.4.0"));
    private static readonly string[] FaultNames = ["gap", "broker", "pause", "reboot", "kill"];
    private static readonly Vec2[] Stations = [new(0, 0), new(0, 4), new(3, 0), new(3, 4), new(6, 0), new(6, 4)];

    private readonly Random random = new(seed);
    private readonly Mosquitto broker = new();
    private readonly RehearsalStore store = new();
    private Daemon vehicles;
    private ControlRoom room;
    private IController controller;
    private CancellationTokenSource shutdown;
    private Task loop;

    /// <summary>How many of each sort there have been.</summary>
    public Dictionary<string, int> Faults { get; } = [];

    public int Delivered => Finished().Count(task => task.State == TaskState.Succeeded);

    public static async Task<string> ModulesAsync() => Path.Combine(await Installed.Value, "node_modules");

    /// <summary>How many lines that begin with a word the vehicles have written, such as DROPPED.</summary>
    public int TimesTrue(string word) => vehicles.Log.Split('\n').Count(line => line.StartsWith(word, StringComparison.Ordinal));

    /// <param name="secondsPerFault">On average. The sorts take turns.</param>
    /// <returns>What the robots were doing if they got stuck; otherwise null.</returns>
    public async Task<string> RunAsync(int deliveries, double secondsPerFault)
    {
        await StartAsync();
        var idle = Stopwatch.StartNew();
        var faultDue = DateTime.UtcNow;
        for (var finished = 0; finished < deliveries; await Task.Delay(100))
        {
            if (loop.IsCompleted)
                await loop;
            if (Finished().Count > finished)
                idle.Restart();
            if (idle.Elapsed > Patience)
                return string.Join('\n', ((FleetController)controller).Dispatch.Fleet.Robots.Select(Describe));

            finished = Finished().Count;
            if (store.Tasks.Count < Math.Min(deliveries, finished + Vehicles + 1))
                await SubmitAsync();
            if (DateTime.UtcNow < faultDue)
                continue;
            await SufferAsync(FaultNames[Faults.Values.Sum() % FaultNames.Length]);
            faultDue = DateTime.UtcNow.AddSeconds(2 * secondsPerFault * random.NextDouble());
        }
        return null;

        static string Describe(FleetRobot robot) => $"{robot.Id}: {robot.Report}; {robot.Errand}; waits for {robot.WaitingFor}";
    }

    public async ValueTask DisposeAsync()
    {
        vehicles?.Dispose();
        if (loop is not null)
            await KillControllerAsync();
        broker.Dispose();
    }

    private List<TaskInfo> Finished()
    {
        lock (store.Tasks)
            return [.. store.Tasks.Values.Where(task => task.Finished)];
    }

    private async Task StartAsync()
    {
        await broker.StartAsync();
        var script = Path.Combine(Checkout.Root, "tests", "Support", "Fleet", "unreliable-vehicles.cjs");
        var start = new ProcessStartInfo(Needs.Program("node"), [script, $"{broker.Port}", $"{Vehicles}", $"{TimeLapse}"]);
        start.Environment["NODE_PATH"] = await ModulesAsync();
        start.RedirectStandardInput = true;
        vehicles = new Daemon(start);
        await vehicles.LineWithAsync("READY");
        StartController();

        // Nothing can keep clear of a vehicle of which no word has ever come.
        await Eventually.Async(() => room.View.Newest.Scene.RobotIds.Count == Vehicles);
    }

    private void StartController()
    {
        var spec = new InstallationSpec
        {
            Id = "vehicles",
            Kind = "fleet",
            Layout = Layout,
            Driver = new DriverSpec { Type = "vda5050" },
            Settings = WireJson.ToElement(new { vda5050 = new { host = "127.0.0.1", port = broker.Port } }),
        };
        room = new ControlRoom(spec, new Switches(), store, new RobotClock(TimeProvider.System, 1), null);
        foreach (var task in store.Tasks.Values.Where(task => !task.Finished))
            room.Tasks.Add(task);

        controller = new FleetKind().CreateController(room);
        shutdown = new CancellationTokenSource();
        loop = Task.Run(() => controller.RunAsync(shutdown.Token));
    }

    /// <summary>Without its lease, the halts that the loop sends as it ends reach no vehicle.</summary>
    private async Task KillControllerAsync()
    {
        room.Lease.End();
        await shutdown.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        controller.Dispose();
        room.Dispose();
        shutdown.Dispose();
    }

    private async Task SubmitAsync()
    {
        var request = Throughput.AtRandom(Stations, random)(0);
        var accepted = await controller.Tasks.AcceptAsync(new TaskRequest("delivery", WireJson.ToElement(request)), default);
        var task = new TaskInfo
        {
            Id = $"task-{store.Tasks.Count}",
            InstallationId = "vehicles",
            Type = "delivery",
            Title = accepted.Title,
            Parameters = accepted.Parameters,
        };
        lock (store.Tasks)
            store.Tasks.Add(task.Id, task);
        room.Tasks.Add(task);
    }

    private async Task SufferAsync(string fault)
    {
        Faults[fault] = Faults.GetValueOrDefault(fault) + 1;
        var seconds = random.Next(1, LongestFaultS + 1);
        switch (fault)
        {
            case "broker":
                broker.Kill();
                await Task.Delay(TimeSpan.FromSeconds(seconds));
                await broker.StartAsync();
                break;
            case "kill":
                await KillControllerAsync();
                await Task.Delay(TimeSpan.FromSeconds(seconds));
                StartController();
                break;
            default:
                await vehicles.Process.StandardInput.WriteLineAsync($"{fault} {random.Next(Vehicles)} {seconds}");
                break;
        }
    }
}
