using Swarmdeck.Core.Telemetry;

namespace Swarmdeck.Orbit.Control;

/// <summary>A collector's telemetry.</summary>
internal static class OrbitGauges
{
    public static Gauge Captures { get; } = new(new("captures", "Captures") { Counts = true, Headline = true });

    public static Gauge Beacons { get; } = new(new("beacons", "Beacons heard"));

    public static IReadOnlyList<Gauge> All { get; } =
    [
        Captures,
        Gauge.OfFrames(new("speedMPerS", "Speed", "m/s") { Headline = true }, "speedMPerS", one => one[0]),
        Gauge.OfFrames(new("aboard", "Aboard") { Headline = true }, "aboard", one => one[0]),
        Gauge.OfFrames(new("spreadM", "Doubt of its position", "m"), "spreadM", one => one[0]),
        Beacons,
    ];
}
