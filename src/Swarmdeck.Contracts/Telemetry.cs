namespace Swarmdeck.Contracts;

/// <summary>Something about an installation that is measured all the time, and kept.</summary>
/// <param name="Name">Its name in routes and in tables.</param>
/// <param name="Title">What it is, in words.</param>
/// <param name="Unit">Empty for a number of things.</param>
public sealed record TelemetryChannel(string Name, string Title, string Unit = "")
{
    /// <summary>It counts events, so its series is a rate for each hour, and a summary has its total.</summary>
    public bool Counts { get; init; }

    /// <summary>It is one of the few figures that stand for the installation on the overview.</summary>
    public bool Headline { get; init; }
}

/// <summary>One channel over some time. A stretch in which nothing was measured has no points.</summary>
/// <param name="Channel">What was measured.</param>
/// <param name="From">The start of what was asked for.</param>
/// <param name="To">Its end.</param>
/// <param name="Points">Oldest first.</param>
public sealed record TelemetrySeries(TelemetryChannel Channel, DateTime From, DateTime To, IReadOnlyList<TelemetryPoint> Points);

/// <summary>All that was measured of a channel in one step of time.</summary>
/// <param name="Time">When the step began.</param>
/// <param name="StepS">How long it is. Older history has longer steps.</param>
/// <param name="Mean">The mean of the readings.</param>
/// <param name="Min">The least of them, however brief.</param>
/// <param name="Max">The greatest.</param>
public sealed record TelemetryPoint(DateTime Time, double StepS, double Mean, double Min, double Max);

/// <summary>What an installation has done since some time.</summary>
/// <param name="From">Since when.</param>
/// <param name="TasksSucceeded">Tasks that ended well.</param>
/// <param name="TasksFailed">Tasks that failed.</param>
/// <param name="Totals">By name, the total of each telemetry channel that counts.</param>
public sealed record WorkSummary(DateTime From, int TasksSucceeded, int TasksFailed, IReadOnlyDictionary<string, double> Totals);
