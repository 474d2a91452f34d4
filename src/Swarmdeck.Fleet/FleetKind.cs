using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Fleet.Editing;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Planning.Scheduling;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Fleet.Simulation.Patrols;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;
using Swarmdeck.Supervision;

namespace Swarmdeck.Fleet;

/// <summary>Ground robots that fetch and deliver on a shared site (Zanlongo 2018, chapter 3).</summary>
public sealed class FleetKind : IKind
{
    private const int DemoDeliveries = 16;
    private const int DemoIntervalS = 10;
    private const double DemoPatrolS = 200;

    private static readonly IReadOnlyList<TaskType> Declared = Core.Tasks.TaskTypes.DeclaredIn(typeof(FleetTasks));

    public KindInfo Info { get; } = new("fleet", "Ground fleet")
    {
        Presets = SitePresets.Names,
        LayoutHint = SiteReader.Sorts,
        Drivers = [DriverSpec.Simulator, Vda5050Driver.Type],
        TaskTypes = Declared.Names(),
        Methods = Scheduler.Methods,
        Faults = SimulatedFaults.Known,
    };

    public IReadOnlyList<TaskType> TaskTypes => Declared;

    public Type SettingsType => typeof(FleetSettings);

    public IReadOnlyList<IProblemFormat> ProblemFormats { get; } = [new LiLimFormat(), new MovingAi(), new SupervisionProblemFormat()];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new SiteInspector()];

    public IReadOnlyList<IScenario> Scenarios { get; } =
        [new YardScenario(), new ShiftScenario(), new SupervisedScenario(), .. PatrolScenario.All, new PatrolShiftScenario()];

    public IReadOnlyList<Gauge> Gauges => FleetGauges.All;

    public IReadOnlyList<RemedyHandler> Remedies => FleetRemedies.All;

    public InstallationSpec DemoInstallation { get; } = new()
    {
        Id = "demo-fleet",
        Kind = "fleet",
        Name = "Warehouse demo",
        Preset = SitePresets.Supervised,
        Driver = new DriverSpec { TimeScale = 2 },
        Settings = WireJson.ToElement(new { robotCount = 8 }),
    };

    public DemoWork DemoRound(int round)
    {
        var random = new Random(round);
        var places = SitePresets.Named(SitePresets.Supervised).Site.Places;
        var stations = places.Where(place => place.Role == SitePlaceRole.Station).ToArray();
        var patrol = new PatrolRequest { Name = "Watch the west aisle", PointsM = [new(0, 0), new(0, 15)], DurationS = DemoPatrolS };
        List<JsonElement> tasks = [FleetTasks.Sentry.Body(patrol)];
        for (var number = 0; number < DemoDeliveries; number++)
        {
            random.Shuffle(stations);
            var releaseS = DemoIntervalS * number;
            tasks.Add(FleetTasks.Delivery.Body(new DeliveryRequest
            {
                Pickup = stations[0].Id,
                Delivery = stations[1].Id,
                Priority = random.Next(4),
                ReleaseS = releaseS,
                DeadlineS = releaseS + random.Next(120, 300),
            }));
        }
        return new DemoWork(tasks, []);
    }

    public IController CreateController(ControlRoom room)
    {
        var setup = EditedSite.Restore(FleetSetup.Of(room.Spec), room.EditedSite);
        if (room.Spec.Driver.Type != Vda5050Driver.Type)
            return new FleetController(room, setup, new FleetSimulator(setup, room.Spec.Driver.Seed, room.DataFolder));

        var link = Blame.On(Blame.Settings, () => new MqttLink(setup.Settings.Vda5050, room.Lease));
        var driver = Blame.On(Blame.Settings, () => new Vda5050Driver(setup, room.Spec.Settings, link, room.Clock.Wall));
        return new FleetController(room, setup, driver);
    }

    /// <summary>Some settings say which files a layout has, or which part of it is read.</summary>
    public bool HaveSameLayout(InstallationSpec one, InstallationSpec other)
    {
        string[] keys = ["files", "graph", "mapId"];
        var isSameFile = one.Layout == other.Layout && (one.Layout is not null || PresetOf(one) == PresetOf(other));
        return isSameFile && (one.Layout is null || keys.All(key => JsonNode.DeepEquals(SettingOf(one, key), SettingOf(other, key))));

        static string PresetOf(InstallationSpec spec) => spec.Preset ?? SitePresets.Default;

        static JsonNode? SettingOf(InstallationSpec spec, string key) => JsonSerializer.SerializeToNode(spec.Settings)?[key];
    }

    public void CheckFitForCluster(InstallationSpec spec) => Blame.On(Blame.Settings, () =>
    {
        if (spec.Driver.Type == Vda5050Driver.Type && FleetSetup.Of(spec).Settings.Vda5050.Host is null)
        {
            throw new InputException(
                "settings.vda5050.host must name an outside broker in a cluster: the embedded one would go with its node.");
        }
    });

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder) =>
        throw new InputException("A fleet has no remote driver to emulate: its vehicles speak VDA 5050.");
}
