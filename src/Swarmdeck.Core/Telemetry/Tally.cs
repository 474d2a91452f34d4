namespace Swarmdeck.Core.Telemetry;

/// <summary>Some readings of one channel, boiled down so that two tallies can be added with nothing lost but the order.</summary>
public readonly record struct Tally(int Count, double Sum, double Min, double Max)
{
    public double Mean => Sum / Count;

    public static Tally Of(double reading) => new(1, reading, reading, reading);

    public Tally With(Tally other) => Count == 0
        ? other
        : new(Count + other.Count, Sum + other.Sum, Math.Min(Min, other.Min), Math.Max(Max, other.Max));
}
