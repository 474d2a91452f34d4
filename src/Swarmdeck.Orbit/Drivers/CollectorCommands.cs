using Swarmdeck.Core.Drivers;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Drivers;

/// <summary>A command to the thrusters or the grabber of the installation's one collector.</summary>
internal abstract record CollectorAction : DriverCommand<NoReply>
{
    public const string CollectorId = "collector";

    public override string Addressee() => CollectorId;
}

/// <summary>
/// Flies for one control period and stops, so a collector that hears no more stays where it is, and needs no halt. It is answered when the
/// move is over.
/// </summary>
/// <param name="VelocityMPerS">Along the collector's own axes.</param>
[Command("move", CommandEffect.Moves)]
internal sealed record Move(Vec3 VelocityMPerS, double DurationS) : CollectorAction
{
    public override string Summary() => $"{VelocityMPerS.Length:0.#} m/s";
}

/// <summary>Tries to take a target aboard. The next reading says whether it did.</summary>
[Command("grab", CommandEffect.Moves)]
internal sealed record Grab(string TargetId) : CollectorAction
{
    public override string Summary() => TargetId;
}

/// <summary>Lets go of the cargo, if the drop point is within the grab distance.</summary>
[Command("release", CommandEffect.Moves)]
internal sealed record Release : CollectorAction;

/// <summary>Asks what the collector hears, sees and carries. Every key of the result is required.</summary>
[Command("sense", CommandEffect.Reads)]
internal sealed record Sense : DriverCommand<Reading>
{
    public override string? FlawIn(Reading reply) => reply.FirstFlaw();
}

/// <summary>Simulators only: begins a new world.</summary>
[Command("restock", CommandEffect.Sets)]
internal sealed record Restock(int Seed = 1) : DriverCommand<NoReply>
{
    public override string Summary() => $"seed {Seed}";
}

/// <summary>Simulators only, and for reports only: no decision may rest on it.</summary>
[Command("truth", CommandEffect.Reads)]
internal sealed record AskTruth : DriverCommand<Truth>;

/// <summary>What has really happened since the world began.</summary>
/// <param name="Targets">Those that have appeared, whether seen or not.</param>
/// <param name="Cost">The sum of distance over time from each capture or drop to the next.</param>
/// <param name="NearestObstacleM">The closest that any has come; null with none.</param>
internal sealed record Truth(
    Vec3 PositionM, int Obstacles, int Targets, int Captured, int Delivered, double Cost, int Collisions, double? NearestObstacleM);
