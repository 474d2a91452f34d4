using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Drivers;

/// <summary>
/// The collector's sensors, thrusters and grabber, real or simulated. Any call may throw a <see cref="Core.Remote.DriverException"/>.
/// </summary>
internal interface ICollectorDriver : IDisposable
{
    /// <summary>Opens the link afresh.</summary>
    void Connect();

    ValueTask<Reading> SenseAsync(CancellationToken cancellation);

    /// <summary>Flies for one control period and stops, so a collector that hears no more stays where it is.</summary>
    ValueTask MoveAsync(Move move, CancellationToken cancellation);

    /// <summary>Tries to take a target aboard. The next reading says whether it did.</summary>
    ValueTask GrabAsync(string targetId, CancellationToken cancellation);

    /// <summary>Lets go of the cargo, if the drop point is within the grab distance.</summary>
    ValueTask ReleaseAsync(CancellationToken cancellation);

    /// <summary>Simulators only: begins a new world.</summary>
    ValueTask RestockAsync(int seed, CancellationToken cancellation);

    /// <summary>Simulators only. Null mends every fault.</summary>
    Task InjectAsync(Fault? fault, CancellationToken cancellation);

    /// <summary>Simulators only, and for reports only: no decision may rest on it.</summary>
    ValueTask<Truth> TruthAsync(CancellationToken cancellation);
}

/// <param name="VelocityMPerS">Along the collector's own axes.</param>
internal sealed record Move(Vec3 VelocityMPerS, double DurationS);

/// <param name="TimeS">The world's clock, on which the orbits are given.</param>
/// <param name="Objects">Those within the sensor's range.</param>
/// <param name="Delivered">How many targets have ever been released at the drop point.</param>
internal sealed record Reading(double TimeS, IReadOnlyList<BeaconRange> Ranges, IReadOnlyList<Sighting> Objects,
    IReadOnlyList<string> Aboard, int Delivered);

internal readonly record struct BeaconRange(Vec3 BeaconM, double RangeM);

/// <param name="RangeM">From the collector, which is known even while its position is not.</param>
internal sealed record Sighting(string Id, bool Obstacle, LinearOrbit Orbit, double RangeM);

/// <summary>What has really happened since the world began.</summary>
/// <param name="Targets">Those that have appeared, whether seen or not.</param>
/// <param name="Cost">The sum of distance over time from each capture or drop to the next.</param>
/// <param name="NearestObstacleM">The closest that any has come; null with none.</param>
internal sealed record Truth(
    Vec3 PositionM, int Obstacles, int Targets, int Captured, int Delivered, double Cost, int Collisions, double? NearestObstacleM);
