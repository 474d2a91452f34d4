using Swarmdeck.Web.Kinds.Fleet.Patrols;

namespace Swarmdeck.Web.Kinds.Fleet;

internal static class FleetView
{
    public static KindView View { get; } = new(
        typeof(FleetPanel),
        [
            new("schedule", "Schedule", typeof(ScheduleTab)),
            new("patrols", "Patrols", typeof(PatrolsTab)),
            new("supervision", "Supervision", typeof(Zones.SupervisionTab)),
        ],
        new Dictionary<string, Type>
        {
            ["delivery"] = typeof(DeliveryResultView),
            ["deliveries"] = typeof(DeliveriesResultView),
            ["sentry"] = typeof(PatrolResultView),
            ["inspection"] = typeof(PatrolResultView),
            ["coverage"] = typeof(PatrolResultView),
        });
}
