using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Telemetry;

/// <summary>An installation's telemetry since it was last sampled. Any thread may call this.</summary>
public sealed class Readings
{
    private readonly Lock gate = new();
    private Dictionary<string, Tally> noted = [];
    private long sampledSequence;

    /// <summary>The means of the last sample, for the channels that do not count.</summary>
    public IReadOnlyDictionary<string, double> Latest { get; private set; } = new Dictionary<string, double>();

    /// <summary>Notes a reading or, for a channel that counts, so many more events.</summary>
    public void Note(Gauge gauge, double reading = 1)
    {
        if (!double.IsFinite(reading))
            return;
        lock (gate)
            noted[gauge.Channel.Name] = noted.GetValueOrDefault(gauge.Channel.Name).With(Tally.Of(reading));
    }

    /// <summary>Gives all that was measured since the last call, by channel. A loop that has made no frame has measured nothing.</summary>
    public Dictionary<string, Tally> Sample(ControlRoom room, IReadOnlyList<Gauge> gauges)
    {
        var sequence = room.View.Newest.Frame.Sequence;
        foreach (var gauge in sequence == sampledSequence ? [] : gauges)
            Note(gauge, gauge.Read?.Invoke(room) ?? double.NaN);
        sampledSequence = sequence;

        Dictionary<string, Tally> sample;
        lock (gate)
        {
            sample = noted;
            noted = [];
        }

        var counters = gauges.Where(gauge => gauge.Channel.Counts).Select(gauge => gauge.Channel.Name).ToList();
        Latest = sample.ExceptBy(counters, pair => pair.Key).ToDictionary(pair => pair.Key, pair => Math.Round(pair.Value.Mean, 3));

        // A count is one reading for each sample, even of nothing, so that a rate can be told from a gap.
        foreach (var name in counters)
            sample[name] = Tally.Of(sample.GetValueOrDefault(name).Sum);
        return sample;
    }
}
