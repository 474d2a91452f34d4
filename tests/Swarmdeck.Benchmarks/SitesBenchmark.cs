using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class SitesBenchmark : IBenchmark
{
    private const int Deliveries = 200;

    public string Name => "fleet-sites";

    public string Summary => "SEED SETTINGS FILE...: loads each site with those settings, in JSON, and runs 200 deliveries (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var seed = (int)arguments.NumberAt(0, 1);
        var settings = StrictJson.Read<FleetSettings>(StrictJson.Parse(arguments[1], "SETTINGS"));
        Console.WriteLine(
            "| Site | Load, s (CPU s) | Places | Robots | Finished | Across levels | Hours | Collisions | Closed doors passed | CPU s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var path in arguments[2..])
        {
            var beganS = TrafficArguments.CpuS;
            var watch = Stopwatch.StartNew();
            var setup = SiteTrial.Load(path, settings);

            // The roadmap's graph is made when it is first wanted, and belongs to loading.
            _ = setup.Map.Graph;
            var load = $"{watch.Elapsed.TotalSeconds:0.00} ({TrafficArguments.CpuS - beganS:0.00})";

            var trial = await SiteTrial.RunAsync(SiteTrial.Furnished(setup, seed), Deliveries, seed);
            Console.WriteLine($"| {Path.GetFileName(path)} | {load} | {trial.Places} | {setup.Robots.Count} | {trial.Finished} "
                + $"| {trial.AcrossLevels} | {trial.TookS / 3600:0.0} | {trial.Collisions} | {trial.ClosedDoorsPassed} "
                + $"| {TrafficArguments.CpuS - beganS:0} |");
            foreach (var remark in trial.Remarks)
                Console.Error.WriteLine($"  {remark}");
        }
    }
}
