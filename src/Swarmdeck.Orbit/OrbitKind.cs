using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Orbit.Control;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Planning.Tours;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit;

/// <summary>A spacecraft that collects debris (Fernàndez López 2013), and the planning of removal campaigns on real orbits.</summary>
public sealed class OrbitKind : IKind
{
    public KindInfo Info { get; } = new("orbit", "Debris collector")
    {
        Presets = OrbitSettings.Presets,
        Drivers = [DriverSpec.Simulator, DriverSpec.Remote],
        TaskTypes = [OrbitController.Collect, CampaignDesk.Type, OrbitController.Restock],
        Methods = TourPlanner.Methods,
        LayoutHint = "A TLE or OMM file, for campaigns that bring none of their own",
        Faults = CollectorSimulator.Faults,
    };

    public IReadOnlyList<IProblemFormat> ProblemFormats { get; } = [new TourFormat(), new TsplibFormat()];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new ElementInspector()];

    public IReadOnlyList<IScenario> Scenarios => [.. OrbitSettings.Presets.Select(preset => new CollectScenario(this, preset))];

    public InstallationSpec DemoInstallation { get; } = new()
    {
        Id = "demo-orbit",
        Kind = "orbit",
        Name = "Debris collector demo",
        Preset = OrbitSettings.Presets[0],
        Driver = new DriverSpec { TimeScale = 40 },
    };

    public DemoWork DemoRound(int round)
    {
        var restock = WireJson.ToElement(new { type = OrbitController.Restock, seed = round + 1 });
        var collect = WireJson.ToElement(new { type = OrbitController.Collect });
        return new DemoWork([restock, collect], []);
    }

    public IController CreateController(ControlRoom room)
    {
        var settings = SettingsOf(room.Spec);
        ICollectorDriver driver = room.Spec.Driver.Type == DriverSpec.Remote
            ? new Drivers.RemoteDriver(room.Adapter)
            : new CollectorSimulator(settings, room.Spec.Driver.Seed, room.DataFolder);
        return new OrbitController(room, settings, driver, new CampaignDesk(room, GeneratedCloud.Make()));
    }

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder)
    {
        var simulator = new CollectorSimulator(SettingsOf(spec), spec.Driver.Seed, dataFolder);
        simulator.Connect();
        return new Drivers.DriverAdapter(simulator);
    }

    private static OrbitSettings SettingsOf(InstallationSpec spec)
    {
        if (spec.Driver.Metrology is not null)
            throw new InputException("driver.metrology does not apply to an orbit installation.");

        var settings = OrbitSettings.Of(spec);
        if (!settings.Executor.Avoids && spec.Driver.Type != DriverSpec.Simulator)
            throw new InputException("settings.executor.avoids may be false only for a simulator.");

        // A world that cannot be generated is refused now, and not when the controller starts.
        _ = settings.Objects ?? DebrisField.Generate(settings, spec.Driver.Seed);
        return settings;
    }
}
