using Swarmdeck.Core.Telemetry;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>The telemetry that every fibre kind has.</summary>
public static class FibreGauges
{
    internal static Gauge Fields { get; } = new(new("fields", "Fields placed") { Counts = true, Headline = true });

    internal static Gauge Reconfiguration { get; } = new(new("reconfigurationS", "Change of field", "s"));

    public static IReadOnlyList<Gauge> All { get; } =
    [
        Fields,
        Gauge.OfStates(new("onTarget", "Fibres on target") { Headline = true }, "onTarget"),
        Gauge.OfFrames(new("placementErrorUm", "Error on target", "µm") { Headline = true }, "errorUm", RootMeanSquare, "onTarget"),
        Gauge.OfStates(new("offTarget", "Fibres off target or in doubt"), "offTarget", "inDoubt"),
        Reconfiguration,
    ];

    private static double RootMeanSquare(List<double> values) => Math.Sqrt(values.Average(value => value * value));
}
