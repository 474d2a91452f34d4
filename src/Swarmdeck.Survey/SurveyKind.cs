using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Survey.Control;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Simulation;

namespace Swarmdeck.Survey;

/// <summary>A tethered rover that maps a field where people cannot go, and finds its peaks (Zanlongo 2018, chapter 2).</summary>
public sealed class SurveyKind : IKind
{
    internal const string Name = "survey";

    private static readonly IReadOnlyList<TaskType> Declared = Core.Tasks.TaskTypes.DeclaredIn(typeof(SurveyTasks));

    public KindInfo Info { get; } = new(Name, "Leak survey")
    {
        Presets = Worksites.Presets,
        LayoutHint = "GeoJSON with an entry point, and lines or areas for the rover",
        Drivers = [DriverSpec.Simulator, DriverSpec.Remote],
        TaskTypes = Declared.Names(),
        Methods = SurveyPlanners.Methods,
        Faults = RoverSimulator.Faults,
    };

    public IReadOnlyList<TaskType> TaskTypes => Declared;

    public Type SettingsType => typeof(SurveySettings);

    public IReadOnlyList<IProblemFormat> ProblemFormats => [];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new SurveyInspector()];

    public IReadOnlyList<IScenario> Scenarios => [new TankScenario(this)];

    public IReadOnlyList<Gauge> Gauges => SurveyGauges.All;

    public IReadOnlyList<RemedyHandler> Remedies => Alarms.Remedies;

    public InstallationSpec DemoInstallation { get; } = new()
    {
        Id = "demo-survey",
        Kind = Name,
        Name = "Tank survey demo",
        Preset = Worksites.Tank,
        Driver = new DriverSpec { TimeScale = 8, Seed = 4 },
        Settings = WireJson.ToElement(new { simulation = new { leakCount = 2 } }),
    };

    public DemoWork DemoRound(int round) => new([SurveyTasks.Survey.Body(new SurveyRequest())], []);

    public IController CreateController(ControlRoom room)
    {
        var site = Worksites.Of(room.Spec);
        Driver driver = room.Spec.Driver.Type == DriverSpec.Remote
            ? new RemoteDriver(room.Adapter)
            : new RoverSimulator(site, room.Spec.Driver.Seed, room.DataFolder, room.Spec.Driver.Profile);
        return new SurveyController(room, site, driver);
    }

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder) =>
        new DriverAdapter(new RoverSimulator(Worksites.Of(spec), spec.Driver.Seed, dataFolder, spec.Driver.Profile));
}
