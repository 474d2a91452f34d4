using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Building;

/// <summary>A request to a door or a lift. Each is answered with its state, unless it is lost.</summary>
internal abstract record FixtureCommand(Fixture Fixture) : DriverCommand<NoReply>
{
    /// <summary>That of the lease, so that the other end can refuse a node that has been replaced.</summary>
    public long Epoch { get; init; }

    /// <summary>Rises with every request, also across restarts.</summary>
    public long Sequence { get; init; }

    public override string Summary() => $"{Fixture}";
}

[Command("report", CommandEffect.Reads)]
internal sealed record ReportFixture(Fixture Fixture) : FixtureCommand(Fixture);

/// <summary>Opens a door, or brings a lift to a level and opens it, and keeps it so until it is released or held elsewhere.</summary>
[Command("hold", CommandEffect.Moves)]
internal sealed record HoldFixture(Fixture Fixture, string? Level) : FixtureCommand(Fixture)
{
    public override string Summary() => Level is null ? $"{Fixture}" : $"{Fixture} at {Level}";
}

/// <summary>Gives it back to the building. A stop does not forbid this, or it would keep fire doors open and lifts from people.</summary>
[Command("release", CommandEffect.Sets)]
internal sealed record ReleaseFixture(Fixture Fixture) : FixtureCommand(Fixture);

/// <summary>The state of a door or a lift once it had taken a request.</summary>
/// <param name="Sequence">That of the request.</param>
internal sealed record FixtureAnswer(Fixture Fixture, long Sequence, DoorState Door)
{
    /// <summary>The sequence of the hold that is in force; null if none is.</summary>
    public long? Hold { get; init; }

    /// <summary>Where a lift stands; null between levels.</summary>
    public string? Level { get; init; }

    /// <summary>Why it cannot be used, in its own words.</summary>
    public string? Fault { get; init; }
}
