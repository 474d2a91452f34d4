using System.Diagnostics;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <summary>
/// vda-5050-lib's vehicles deliver through a real Mosquitto, on the real clock, while radio links, the broker, the vehicles and the
/// controller fail at random. The vehicles themselves say what was picked up and put down.
/// </summary>
internal sealed class VehicleSoak(IKillableFleet fleet, int seed) : IAsyncDisposable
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
    private Daemon vehicles;

    /// <summary>How many of each sort there have been.</summary>
    public Dictionary<string, int> Faults { get; } = [];

    public int Delivered { get; private set; }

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
        var submitted = 0;
        for (var finished = 0; finished < deliveries; await Task.Delay(100))
        {
            var tasks = await fleet.TasksAsync();
            if (tasks.Count(task => task.Finished) > finished)
                idle.Restart();
            if (idle.Elapsed > Patience)
                return await fleet.DescribeAsync();

            finished = tasks.Count(task => task.Finished);
            Delivered = tasks.Count(task => task.State == TaskState.Succeeded);
            for (; submitted < Math.Min(deliveries, finished + Vehicles + 1); submitted++)
                await fleet.SubmitAsync(Throughput.AtRandom(Stations, random)(0));
            if (DateTime.UtcNow < faultDue)
                continue;
            await SufferAsync(FaultNames[Faults.Values.Sum() % FaultNames.Length]);
            faultDue = DateTime.UtcNow.AddSeconds(2 * secondsPerFault * random.NextDouble());
        }
        return null;
    }

    public async ValueTask DisposeAsync()
    {
        vehicles?.Dispose();
        await fleet.DisposeAsync();
        broker.Dispose();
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
        await fleet.StartAsync(new InstallationSpec
        {
            Id = "vehicles",
            Kind = "fleet",
            Layout = Layout,
            Driver = new DriverSpec { Type = "vda5050" },
            Settings = WireJson.ToElement(new { vda5050 = new { host = "127.0.0.1", port = broker.Port } }),
        });

        // Nothing can keep clear of a vehicle of which no word has ever come.
        await Eventually.Async(fleet.CountRobotsAsync, robots => robots == Vehicles, "every vehicle");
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
                await fleet.KillForAsync(TimeSpan.FromSeconds(seconds));
                break;
            default:
                await vehicles.Process.StandardInput.WriteLineAsync($"{fault} {random.Next(Vehicles)} {seconds}");
                break;
        }
    }
}
