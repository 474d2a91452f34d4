using Swarmdeck.Arms.Control;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Files;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Simulation;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Nights;

namespace Swarmdeck.Arms;

/// <summary>Fibres carried by two-arm positioners, as at SDSS-V and DESI (Makarem et al. 2014).</summary>
public sealed class ArmsKind : IFibreKind
{
    private const int DemoFields = 12;

    private static readonly IReadOnlyList<TaskType> Declared = FibreTaskTypes.With(typeof(ArmTasks));

    public KindInfo Info { get; } = new("arms", "Two-arm positioners")
    {
        Presets = ArmPresets.Names,
        LayoutHint = "A table of id, x_mm, y_mm and role, or SDSS-V's or DESI's own tables",
        Drivers = [DriverSpec.Simulator, DriverSpec.Remote, CanDriver.Type],
        TaskTypes = Declared.Names(),
        Methods = ArmPlanners.Names,
        Faults = SimulatedFaults.Known,
    };

    public IReadOnlyList<TaskType> TaskTypes => Declared;

    public Type SettingsType => typeof(ArmSettings);

    public IReadOnlyList<IProblemFormat> ProblemFormats { get; } = [new ArmProblemFormat()];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new LayoutFile()];

    public IReadOnlyList<IScenario> Scenarios => [new NightScenario(this, ArmPresets.Names[0])];

    public IReadOnlyList<IPlanningJob> Jobs { get; } = [ArmRouteFinder.Move];

    public IReadOnlyList<Gauge> Gauges => FibreGauges.All;

    public IReadOnlyList<RemedyHandler> Remedies => Alarms.Remedies;

    public InstallationSpec DemoInstallation { get; } =
        new() { Id = "demo-arms", Kind = "arms", Name = "Two-arm demo", Preset = ArmPresets.Names[0] };

    public DemoWork DemoRound(int round)
    {
        var number = round % DemoFields + 1;
        var field = GeneratedSky.Field($"demo-arms-{number}", $"Generated northern field {number}", 25.0 * number, 30,
            Describe(DemoInstallation).Spec, galaxies: 1100, guideStars: 0, seed: number);
        return new DemoWork([FibreTasks.ConfigureField.Body(new() { FieldId = field.Id })], [field]);
    }

    public IInstrument Describe(InstallationSpec spec) => new ArmInstrument(spec);

    public IController CreateController(ControlRoom room)
    {
        var instrument = new ArmInstrument(room.Spec);
        var (driver, traits) = DriverFor(room, instrument);
        var subsystems = new ArmSubsystems(room, instrument, driver, traits);
        var positioner = new ArmPositioner(room, subsystems);
        var controller = new FibreController(room, driver, subsystems, positioner)
        {
            Warnings = instrument.Warnings,
            Excused = instrument.SpeedObjection is { } objection ? Blame.Put(Blame.Settings, new InputException(objection)) : null,
        };
        new ExposurePlanning(room, subsystems.Array, subsystems.Waiter).AddTo(controller.Tasks);
        subsystems.Clearance.AddTo(controller.Tasks);
        new PoseDeclarations(subsystems.Array).AddTo(controller.Tasks);
        new ArmCalibrating(room, subsystems).AddTo(controller.Tasks);
        return controller;
    }

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder) => spec.Driver.Type == CanDriver.Type
        ? throw new InputException(
            "This installation's adapter is only its camera, which must see the CAN robots: use emulate-can --camera.")
        : new DriverAdapter(new ArmSimulator(new ArmInstrument(spec), spec.Driver, dataFolder));

    private static (Driver Driver, DriverTraits Traits) DriverFor(ControlRoom room, ArmInstrument instrument)
    {
        switch (room.Spec.Driver.Type)
        {
            case DriverSpec.Remote:
                return (new RemoteDriver(room.Adapter), DriverTraits.Usual);
            case CanDriver.Type:
                var can = CanDriverFor(room, instrument);
                room.TakesAdapter = can.Traits.HasCamera;
                return (can.Traits.HasCamera ? new RobotsWithCamera(can, room, Alarms.CameraAdapterLost) : can, can.Traits);
            default:
                var traits = DriverTraits.Usual with { HasExactFibres = room.Spec.Driver.Profile != DriverSpec.Rough };
                return (new ArmSimulator(instrument, room.Spec.Driver, room.DataFolder), traits);
        }
    }

    private static CanDriver CanDriverFor(ControlRoom room, ArmInstrument instrument)
    {
        const string NoGateways =
            """The can driver needs its gateways in the settings, such as {"can": {"gateways": ["127.0.0.1:19228"]}}.""";
        var settings = Blame.On(Blame.Settings, () => instrument.Settings.Can ?? throw new InputException(NoGateways));
        return new CanDriver(settings, instrument.Home, room.Lease, room.Clock.Wall) { Connected = emulated => room.Emulated = emulated };
    }
}
