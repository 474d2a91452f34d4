using System.Diagnostics;
using Swarmdeck.Contracts;

namespace Swarmdeck.Hardware.Tests;

[Slow]
public class AdapterTests
{
    private const string Python = "/usr/bin/python3";

    private static readonly string Example = Path.Combine(Checkout.Root, "examples", "adapter.py");

    [Fact]
    public async Task TheExampleAdapterPassesItsCheck()
    {
        var (exitCode, log) = await CheckAsync(Example, "--move");

        Assert.True(exitCode == 0, log);
        Assert.Contains("ok    Parks the robots", log);
    }

    [Fact]
    public async Task AnAdapterWithMistakesIsToldEachOfThem()
    {
        using var folder = new ScratchFolder();
        var careless = (await File.ReadAllTextAsync(Example))
            .Replace("""self.admit(command["epoch"])""", "pass")
            .Replace("def halt(self, **_)", "def halt(self)")
            .Replace("vacuumKpa", "vacuum");

        var (exitCode, log) = await CheckAsync(folder.Write("careless.py", careless));

        Assert.Equal(1, exitCode);
        Assert.Equal(
            ["FAIL  Ignores keys that it does not know", "FAIL  Refuses a command of an older epoch", "FAIL  Brings the installation up"],
            log.Split('\n').Where(line => line.StartsWith("FAIL", StringComparison.Ordinal)));
        Assert.Contains("vacuumKpa", log);
    }

    [Fact]
    public async Task WholeFramesAndADarkFrameComeFromAnEmulatorAndTheFibresArePlaced()
    {
        using var server = await RunningServer.HostAsync();

        // The same pixels as TAIPAN's on a smaller plate, to keep the frames small.
        var settings = new { geometry = new { plateRadiusMm = 72 }, camera = new { widthPx = 2048, heightPx = 2048 } };
        var driver = new DriverSpec { Type = DriverSpec.Remote, TimeScale = 100, Profile = DriverSpec.Rough };
        await server.CreateAsync(SmallPlate.Spec() with { Driver = driver, Settings = WireJson.ToElement(settings) });
        var start = Tool.StartInfo("emulate", "small", "--frames", "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = server.Token;
        using var emulator = new Daemon(start);

        var task = await server.FinishAsync(await server.ConfigureAsync("small", await server.UploadSmallFieldAsync(4)));

        var result = FibreTasks.ConfigureField.ResultOf(task);
        Assert.InRange(result.Assigned, 15, SmallPlate.Bugs);
        Assert.Equal(result.Assigned, result.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 4.5 }));
    }

    private static async Task<(int ExitCode, string Log)> CheckAsync(string script, params string[] flags)
    {
        if (!File.Exists(Python) || (await Shell.RunAsync(Python, "-c", "import websocket")).ExitCode != 0)
            Needs.Missing<string>($"websocket-client for {Python} (the package python3-websocket)");

        var plate = Path.Combine(Checkout.Root, "examples", "adapter-plate.json");
        using var check = new Daemon(Tool.StartInfo(["check-adapter", plate, "--urls", "http://127.0.0.1:0", .. flags]));
        var address = (await check.LineWithAsync("Waiting at ")).Split(' ')[^1].Replace("http:", "ws:");
        using var adapter = new Daemon(
            new ProcessStartInfo(Python, [script, address]) { Environment = { ["SWARMDECK_DRIVER_TOKEN"] = "any" } });

        await check.Process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return (check.Process.ExitCode, check.Log);
    }
}
