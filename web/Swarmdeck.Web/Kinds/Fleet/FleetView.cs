using Swarmdeck.Contracts;
using Swarmdeck.Web.Kinds.Fleet.Patrols;

namespace Swarmdeck.Web.Kinds.Fleet;

internal static class FleetView
{
    public static KindView View { get; } = new(
        typeof(FleetPanel),
        [
            new("map", "Map", typeof(Map.MapTab)),
            new("schedule", "Schedule", typeof(ScheduleTab)),
            new("patrols", "Patrols", typeof(PatrolsTab)),
            new("supervision", "Supervision", typeof(Zones.SupervisionTab)),
            new("vehicles", "Vehicles", typeof(VehiclesTab)),
        ],
        new Dictionary<string, Type>
        {
            [FleetTasks.Delivery.Name] = typeof(DeliveryResultView),
            [FleetTasks.Deliveries.Name] = typeof(DeliveriesResultView),
            [FleetTasks.Sentry.Name] = typeof(PatrolResultView),
            [FleetTasks.Inspection.Name] = typeof(PatrolResultView),
            [FleetTasks.Coverage.Name] = typeof(PatrolResultView),
        })
    {
        PresetOutlastsLayout = false,
        LayoutSorter = "./js/kinds/fleet-files.js",
        SimulatorKeys = ["robotCount"],
    };
}
