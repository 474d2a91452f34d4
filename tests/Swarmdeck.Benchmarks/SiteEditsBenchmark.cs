using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet;
using Swarmdeck.Sites.Model;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class SiteEditsBenchmark : IBenchmark
{
    public string Name => "fleet-edits";

    public string Summary => "SEED EDITS ideal|rough SETTINGS SITE...: random edits of presets or files under working robots (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var seed = (int)arguments.NumberAt(0, 1);
        var edits = (int)arguments.NumberAt(1, 50);
        var driver = new DriverSpec { Profile = arguments[2] };
        var settings = StrictJson.Read<FleetSettings>(StrictJson.Parse(arguments[3], "SETTINGS"));
        Console.WriteLine("| Site | Edits | Refused | Halted | Halted beside | Drove on | Delivered | Collisions | Closed doors | CPU s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var site in arguments[4..])
        {
            var beganS = TrafficArguments.CpuS;
            var setup = SitePresets.Names.Contains(site)
                ? new FleetSetup(SitePresets.Named(site).Site, settings, SitePresets.Named(site).Robots)
                : SiteTrial.Load(site, settings);
            setup = SiteTrial.Furnished(setup, seed);
            var trial = await EditTrial.RunAsync(new FleetSetup(setup.Drawn, setup.Settings, setup.Robots.Count, driver), edits, seed);
            Console.WriteLine($"| {Path.GetFileName(site)} | {trial.Made} | {trial.Refused} | {trial.Halted} | {trial.HaltedBeside} "
                + $"| {trial.DroveOn} | {trial.Finished} of {trial.Deliveries} | {trial.Collisions} | {trial.ClosedDoorsPassed} "
                + $"| {TrafficArguments.CpuS - beganS:0} |");
            foreach (var remark in trial.Remarks)
                Console.Error.WriteLine($"  {remark}");
        }
    }
}
