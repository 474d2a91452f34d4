using Swarmdeck.Core.Telemetry;

namespace Swarmdeck.Survey.Control;

/// <summary>A rover's telemetry.</summary>
internal static class SurveyGauges
{
    public static Gauge Samples { get; } = new(new("samples", "Samples") { Counts = true, Headline = true });

    /// <summary>In the unit that the installation's settings give.</summary>
    public static Gauge Reading { get; } = new(new("reading", "Sensor reading"));

    public static IReadOnlyList<Gauge> All { get; } =
    [
        Samples,
        Reading,
        Gauge.OfFrames(new("tetherM", "Tether paid out", "m") { Headline = true }, "tetherM", one => one[0]),
    ];
}
