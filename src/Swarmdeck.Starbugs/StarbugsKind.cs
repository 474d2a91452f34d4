using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Nights;
using Swarmdeck.Starbugs.Control;
using Swarmdeck.Starbugs.Control.Routes;
using Swarmdeck.Starbugs.Files;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using Swarmdeck.Starbugs.Simulation;

namespace Swarmdeck.Starbugs;

/// <summary>Fibres carried by Starbugs, which walk on a glass field plate (Lorente et al. 2016).</summary>
public sealed class StarbugsKind : IFibreKind
{
    private const int DemoFields = 6;
    private const double DemoExposureS = 360;

    /// <summary>Dark at Siding Spring, with no Moon, and RA 158° on the meridian.</summary>
    private static readonly DateTime DemoDusk = new(2027, 5, 1, 10, 0, 0, DateTimeKind.Utc);

    private static readonly IReadOnlyList<TaskType> Declared = FibreTaskTypes.With(typeof(StarbugTasks));

    public KindInfo Info { get; } = new("starbugs", "Starbugs")
    {
        Presets = StarbugPresets.Names,
        LayoutHint = "A table of bug_id, x_mm, y_mm and role, and m1_x_mm to m3_y_mm as built",
        Drivers = [DriverSpec.Simulator, DriverSpec.Remote],
        TaskTypes = Declared.Names(),
        Methods = StarbugPlanners.Names,
        Faults = SimulatedFaults.Known,
    };

    public IReadOnlyList<TaskType> TaskTypes => Declared;

    public Type SettingsType => typeof(StarbugSettings);

    public IReadOnlyList<IProblemFormat> ProblemFormats { get; } = [new StarbugProblemFormat()];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new LayoutInspector()];

    public IReadOnlyList<IScenario> Scenarios => [new NightScenario(this, StarbugPresets.Names[0])];

    public IReadOnlyList<IPlanningJob> Jobs { get; } = [RouteJobs.Field, RouteJobs.Move];

    public IReadOnlyList<Gauge> Gauges { get; } = [.. FibreGauges.All, Spider.Vacuum];

    public IReadOnlyList<RemedyHandler> Remedies => Alarms.Remedies;

    public InstallationSpec DemoInstallation { get; } = new()
    {
        Id = "demo-starbugs",
        Kind = "starbugs",
        Name = "Starbug demo",
        Preset = StarbugPresets.Names[0],
        Driver = new DriverSpec { TimeScale = 4, Profile = DriverSpec.Rough },
    };

    /// <summary>A short night, in which the vacuum fails once.</summary>
    public DemoWork DemoRound(int round)
    {
        var plane = Describe(DemoInstallation).Spec;
        var fields = Enumerable.Range(1, DemoFields).Select(FieldOf).ToList();
        var entries = fields.ConvertAll(field => new NightEntry { FieldId = field.Id, ExposureS = DemoExposureS });
        return new DemoWork([FibreTasks.Night.Body(new NightSchedule { Fields = entries, StartTime = DemoDusk })], fields)
        {
            Fault = new Fault { Type = SimulatedFaults.VacuumLoss, DurationS = 40 },
        };

        Field FieldOf(int number) => GeneratedSky.Field(
            $"demo-night-{number}", $"Generated field {number}", raDeg: 135 + 9.0 * number, decDeg: -50 + 6.0 * number, plane,
            galaxies: 420, guideStars: 60, seed: number);
    }

    public IInstrument Describe(InstallationSpec spec) => new StarbugInstrument(spec);

    public IController CreateController(ControlRoom room)
    {
        var instrument = new StarbugInstrument(room.Spec);

        // Made in any case, so that options meant for an adapter's emulator are checked too. It touches nothing until it is used.
        var simulator = new StarbugSimulator(instrument, room.Spec.Driver, room.DataFolder);
        return ControllerFor(room, instrument, room.Spec.Driver.Type == DriverSpec.Remote ? new RemoteDriver(room.Adapter) : simulator);
    }

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder) =>
        new DriverAdapter(new StarbugSimulator(new StarbugInstrument(spec), spec.Driver, dataFolder));

    internal static FibreController ControllerFor(ControlRoom room, StarbugInstrument instrument, Driver driver)
    {
        var subsystems = new StarbugSubsystems(room, instrument, driver);
        var positioner = new StarbugPositioner(room, subsystems);
        var controller = new FibreController(room, driver, subsystems, positioner) { Warnings = instrument.Warnings };
        new SpiderHandlers(subsystems).AddTo(controller.Tasks);
        return controller;
    }
}
