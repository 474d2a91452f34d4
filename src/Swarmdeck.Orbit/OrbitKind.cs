using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Orbit.Control;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Planning.Tours;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit;

/// <summary>A spacecraft that collects debris (Fernàndez López 2013), and the planning of removal campaigns on real orbits.</summary>
public sealed class OrbitKind : IKind
{
    private const string Thesis = "thesis";
    private const string Crowded = "crowded";

    private static readonly IReadOnlyList<string> Presets = [Thesis, Crowded];
    private static readonly IReadOnlyList<TaskType> Declared = Core.Tasks.TaskTypes.DeclaredIn(typeof(OrbitTasks));

    public KindInfo Info { get; } = new("orbit", "Debris collector")
    {
        Presets = Presets,
        Drivers = [DriverSpec.Simulator, DriverSpec.Remote],
        TaskTypes = Declared.Names(),
        Methods = TourPlanner.Methods,
        LayoutHint = "A TLE or OMM file, for campaigns that bring none of their own",
        Faults = CollectorSimulator.Faults,
    };

    public IReadOnlyList<TaskType> TaskTypes => Declared;

    public Type SettingsType => typeof(OrbitSettings);

    public IReadOnlyList<IProblemFormat> ProblemFormats { get; } = [new TourFormat(), new TsplibFormat()];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new ElementInspector()];

    public IReadOnlyList<IScenario> Scenarios => [.. Presets.Select(preset => new CollectScenario(this, preset))];

    public IReadOnlyList<Gauge> Gauges => OrbitGauges.All;

    public IReadOnlyList<RemedyHandler> Remedies => Alarms.Remedies;

    public InstallationSpec DemoInstallation { get; } = new()
    {
        Id = "demo-orbit",
        Kind = "orbit",
        Name = "Debris collector demo",
        Preset = Thesis,
        Driver = new DriverSpec { TimeScale = 40 },
    };

    public DemoWork DemoRound(int round)
    {
        var restock = OrbitTasks.Restock.Body(new OrbitRestockRequest { Seed = round + 1 });
        var collect = OrbitTasks.Collect.Body(new CollectRequest());
        var campaign = OrbitTasks.Campaign.Body(new CampaignRequest { CatalogueId = CampaignRequest.GeneratedCatalogue, Capacity = 6 });
        return new DemoWork(round == 0 ? [restock, collect, campaign] : [restock, collect], []);
    }

    public IController CreateController(ControlRoom room)
    {
        var spec = room.Spec;
        var settings = SettingsOf(spec);
        var layout = spec.Layout is { } text ? Blame.On(Blame.Layout, () => ElementFile.Read(text)) : null;
        Driver driver = spec.Driver.Type == DriverSpec.Remote
            ? new RemoteDriver(room.Adapter)
            : new CollectorSimulator(settings, spec.Driver.Seed, room.DataFolder, spec.Driver.Profile);
        return new OrbitController(room, settings, driver, new Campaigns(room, layout, GeneratedCloud.Make()));
    }

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder)
    {
        var simulator = new CollectorSimulator(SettingsOf(spec), spec.Driver.Seed, dataFolder, spec.Driver.Profile);
        simulator.OpenWorld();
        return new DriverAdapter(simulator);
    }

    private static OrbitSettings SettingsOf(InstallationSpec spec)
    {
        Blame.On(Blame.Driver, () => CheckDriver(spec.Driver));
        var preset = Blame.On(Blame.Preset, () => Spelling.Pick("preset", spec.Preset ?? Thesis, Presets, name => name));
        var given = spec.ReadSettings<OrbitSettings>(read => SettingsRules.Check(read, at: "settings."));
        var settings = given with { Obstacles = given.Obstacles ?? ObstaclesIn(preset) };
        Blame.On(Blame.Settings, () => CheckForDriver(settings, spec.Driver));
        return settings;
    }

    private static int ObstaclesIn(string preset) => preset == Crowded ? 200 : 20;

    private static void CheckDriver(DriverSpec driver)
    {
        if (driver.Metrology is not null)
            throw new InputException("driver.metrology does not apply to an orbit installation.");
    }

    private static void CheckForDriver(OrbitSettings settings, DriverSpec driver)
    {
        if (!settings.Executor.Avoids && driver.Type != DriverSpec.Simulator)
            throw new InputException("settings.executor.avoids may be false only for a simulator.");

        // A world that cannot be generated is refused now, and not when the controller starts.
        DebrisField.ObjectsOf(settings, driver.Seed);
    }
}
