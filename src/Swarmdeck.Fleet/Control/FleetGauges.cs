using Swarmdeck.Core.Telemetry;

namespace Swarmdeck.Fleet.Control;

/// <summary>A fleet's telemetry.</summary>
internal static class FleetGauges
{
    public static Gauge Deliveries { get; } = new(new("deliveries", "Deliveries") { Counts = true, Headline = true });

    public static IReadOnlyList<Gauge> All { get; } =
    [
        Deliveries,
        Gauge.OfStates(new("working", "Robots at work") { Headline = true }, "driving", "handling"),
        Gauge.OfStates(new("waiting", "Robots waiting for a way"), "waiting"),
        Gauge.OfFrames(new("lowestBatteryPercent", "Lowest battery", "%") { Headline = true }, "batteryPercent", all => all.Min()),
        Gauge.OfFrames(new("meanBatteryPercent", "Mean battery", "%"), "batteryPercent", all => all.Average()),
    ];
}
