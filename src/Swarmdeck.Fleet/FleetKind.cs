using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Fleet.Simulation.Patrols;
using Swarmdeck.Supervision;

namespace Swarmdeck.Fleet;

/// <summary>Ground robots that fetch and deliver on a shared site (Zanlongo 2018, chapter 3).</summary>
public sealed class FleetKind : IKind
{
    private const int DemoDeliveries = 16;

    public KindInfo Info { get; } = new("fleet", "Ground fleet")
    {
        Presets = SitePresets.Names,
        LayoutHint = "GeoJSON, LIF or a Moving AI map; for a ROS map, what swarmdeck inspect makes of it",
        Drivers = [DriverSpec.Simulator, Vda5050Driver.Type],
        TaskTypes = Dispatch.TaskTypes,
        Methods = Scheduler.Methods,
        Faults = SimulatedFaults.Known,
    };

    public IReadOnlyList<IProblemFormat> ProblemFormats { get; } = [new LiLimFormat(), new MovingAi(), new SupervisionProblemFormat()];

    public IReadOnlyList<IFileInspector> Inspectors { get; } = [new SiteInspector()];

    public IReadOnlyList<IScenario> Scenarios { get; } =
        [new YardScenario(), new ShiftScenario(), new SupervisedScenario(), .. PatrolScenario.All];

    public InstallationSpec DemoInstallation { get; } = new()
    {
        Id = "demo-fleet",
        Kind = "fleet",
        Name = "Warehouse demo",
        Preset = SitePresets.Names[0],
        Driver = new DriverSpec { TimeScale = 2 },
    };

    public DemoWork DemoRound(int round)
    {
        var random = new Random(round);
        var stations = SitePresets.Named(SitePresets.Names[0]).Site.Places.Where(place => place.Role == SitePlaceRole.Station).ToArray();
        return new DemoWork([.. Enumerable.Range(0, DemoDeliveries).Select(number =>
        {
            random.Shuffle(stations);
            var pickup = stations[0].Id;
            var delivery = stations[1].Id;
            return WireJson.ToElement(new { type = "delivery", pickup, delivery, priority = random.Next(4), releaseS = 5 * number, deadlineS = 5 * number + random.Next(70, 200) });
        })], []);
    }

    public IController CreateController(ControlRoom room)
    {
        var setup = FleetSetup.Of(room.Spec);
        return new FleetController(room, setup, room.Spec.Driver.Type == Vda5050Driver.Type
            ? new Vda5050Driver(setup.Settings, room.Lease, room.Clock.Wall)
            : new FleetSimulator(setup, room.Spec.Driver.Seed, room.DataFolder));
    }

    public void CheckFitForCluster(InstallationSpec spec)
    {
        if (spec.Driver.Type == Vda5050Driver.Type && FleetSetup.Of(spec).Settings.Vda5050.Host is null)
        {
            throw new InputException(
                "settings.vda5050.host must name an outside broker in a cluster: the embedded one would go with its node.");
        }
    }

    public IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder) =>
        throw new InputException("A fleet has no remote driver to emulate: its vehicles speak VDA 5050.");
}
