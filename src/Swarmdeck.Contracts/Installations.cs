using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>What it takes to create an installation.</summary>
public sealed record InstallationSpec
{
    /// <summary>Letters, digits, '-' and '_'; at most 64.</summary>
    public required string Id { get; init; }

    public required string Kind { get; init; }

    public string? Name { get; init; }

    public string? Preset { get; init; }

    /// <summary>The text of a file that places the robots, in place of the preset's own.</summary>
    public string? Layout { get; init; }

    public DriverSpec Driver { get; init; } = new();

    /// <summary>The kind's own settings.</summary>
    public JsonElement? Settings { get; init; }
}

public sealed record DriverSpec
{
    public const string Simulator = "simulator";
    public const string Remote = "remote";
    public const string Ideal = "ideal";
    public const string Rough = "rough";

    /// <summary><c>simulator</c>, or <c>remote</c> for an adapter that speaks the remote-driver protocol.</summary>
    public string Type { get; init; } = Simulator;

    /// <summary>Robot seconds per wall second.</summary>
    public double TimeScale { get; init; } = 1;

    public int Seed { get; init; } = 1;

    /// <summary>What a simulated camera makes: <c>spots</c> (the default) or a full <c>image</c>.</summary>
    public string? Metrology { get; init; }

    /// <summary>
    /// How a simulator behaves: <c>ideal</c> (the default), or <c>rough</c>, with errors for which control has no model.
    /// </summary>
    [AllowedValues(Ideal, Rough)]
    public string? Profile { get; init; }
}

public enum InstallationState
{
    Starting,
    Ready,
    Busy,

    /// <summary>An operator stopped it; nothing moves until it is resumed.</summary>
    Stopped,

    /// <summary>Halted by a fault; it recovers by itself when the cause is gone.</summary>
    Faulted,
}

/// <summary>One part of an installation and whether it works.</summary>
public sealed record Subsystem(string Name, bool Healthy, string Detail)
{
    /// <summary>It has not been measured lately, so it is not called healthy, though nothing is known to be wrong with it.</summary>
    public bool Unknown { get; init; }

    public static Subsystem NotKnown(string name, string why = "Unknown") => new(name, Healthy: false, why) { Unknown = true };
}

/// <summary>Robots that share one space and one driver.</summary>
public sealed record Installation
{
    public required string Id { get; init; }

    public required string Kind { get; init; }

    public required string Name { get; init; }

    public string? Preset { get; init; }

    public required DriverSpec Driver { get; init; }

    public JsonElement? Settings { get; init; }

    public InstallationState State { get; init; }

    /// <summary>What it is doing, in words.</summary>
    public string Detail { get; init; } = "";

    public bool Simulated { get; init; }

    /// <summary>Its robots, or their camera, connect by the remote-driver protocol.</summary>
    public bool TakesAdapter { get; init; }

    /// <summary>While true, nothing moves.</summary>
    public bool Exposing { get; init; }

    public int OpenTasks { get; init; }

    public IReadOnlyList<Subsystem> Subsystems { get; init; } = [];

    /// <summary>What the readers of its layout and settings had to say.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>For a fleet: those of the warnings that are about its site, each with its sort and its place.</summary>
    public IReadOnlyList<SiteFinding> Findings { get; init; } = [];

    /// <summary>By name, the telemetry channels that have been measured in the last few seconds.</summary>
    public IReadOnlyDictionary<string, double> Readings { get; init; } = new Dictionary<string, double>();

    /// <summary>How many robots are in each state.</summary>
    public IReadOnlyDictionary<string, int> RobotCounts { get; init; } = new Dictionary<string, int>();

    /// <summary>Left out of lists.</summary>
    public IReadOnlyList<Robot>? Robots { get; init; }
}

/// <summary>A robot as last measured.</summary>
/// <param name="Id">The robot.</param>
/// <param name="State">One of the scene's states.</param>
/// <param name="Values">The scene's channels that have a value. An unmeasured robot has no position.</param>
/// <param name="DisabledReason">Why it is out of service, if it is.</param>
public sealed record Robot(string Id, string State, IReadOnlyDictionary<string, double> Values, string? DisabledReason = null);

/// <summary>What a spec would make, as its simulator shows it.</summary>
public sealed record InstallationPreview(Scene Scene, Frame Frame)
{
    /// <summary>What the readers of the layout and settings had to say.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>For a fleet: those of the warnings that are about its site, each with its sort and its place.</summary>
    public IReadOnlyList<SiteFinding> Findings { get; init; } = [];
}

/// <summary>A kind of installation and the names that it knows.</summary>
public sealed record KindInfo(string Name, string Title)
{
    public IReadOnlyList<string> Presets { get; init; } = [];

    /// <summary>The files that can be its <see cref="InstallationSpec.Layout"/>, in words.</summary>
    public string? LayoutHint { get; init; }

    public IReadOnlyList<string> Drivers { get; init; } = [];

    public IReadOnlyList<string> TaskTypes { get; init; } = [];

    /// <summary>Planning methods, with the default last.</summary>
    public IReadOnlyList<string> Methods { get; init; } = [];

    /// <summary>The faults that its simulator can be given.</summary>
    public IReadOnlyList<FaultInfo> Faults { get; init; } = [];

    /// <summary>What is measured and kept of each installation.</summary>
    public IReadOnlyList<TelemetryChannel> Telemetry { get; init; } = [];

    /// <summary>What operators can do about its attention requests in one step.</summary>
    public IReadOnlyList<Remedy> Remedies { get; init; } = [];
}

public sealed record FaultInfo(string Type, string Title, bool NeedsRobot)
{
    /// <summary>It befalls a door or a lift, which it must name.</summary>
    public bool NeedsFixture { get; init; }
}

/// <summary>A fault for the simulator to suffer.</summary>
public sealed record Fault
{
    public required string Type { get; init; }

    public string? RobotId { get; init; }

    /// <summary>The id of a fleet's door or lift.</summary>
    public string? FixtureId { get; init; }

    /// <summary>Robot seconds until it goes away by itself; without it, the fault stays until faults are cleared.</summary>
    public double? DurationS { get; init; }
}

public enum ExposureState
{
    Exposing,
    Done,
}

/// <summary>The observatory's word that its shutter is about to open, or has closed.</summary>
public sealed record ExposureSignal(ExposureState State);

/// <summary>A secret that is shown once.</summary>
public sealed record IssuedToken(string Token);
