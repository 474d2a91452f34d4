using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Starbugs.Drivers;

/// <summary>
/// The electronics, the spider and the camera, real or simulated. Any call may throw a <see cref="Core.Remote.DriverException"/>.
/// </summary>
internal interface IStarbugDriver : IDisposable
{
    /// <summary>Opens the link afresh; nothing known about the robots from before it can be trusted.</summary>
    void Connect();

    ValueTask SendAsync(DriverCommand command, CancellationToken cancellation);

    /// <summary>Takes one camera frame, after the last move has ended, and reads the gauges.</summary>
    /// <param name="timeS">The robots' clock, which a simulator follows.</param>
    ValueTask<Reading> MeasureAsync(double timeS, CancellationToken cancellation);

    /// <summary>The camera's views of the calibration grid.</summary>
    Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation);

    /// <summary>Simulators only. Null mends every fault.</summary>
    Task InjectAsync(Fault? fault, CancellationToken cancellation);

    /// <summary>Simulators only, and for reports only: no decision may rest on it.</summary>
    Task<Truth> TruthAsync(CancellationToken cancellation);
}

/// <param name="Spots">Unlabelled and in no order, valid until the next reading; null if the frame was lost.</param>
/// <param name="VacuumKpa">How far below the air's pressure the bugs are held.</param>
/// <param name="Deployed">Whether the spider has let the bugs onto the plate.</param>
internal sealed record Reading(ReadOnlyMemory<Spot>? Spots, double VacuumKpa, bool Deployed);

/// <param name="FibresMm">Where each science fibre really is; null for a bug that is off the plate.</param>
/// <param name="Collisions">How often two bodies have touched since the simulator was made.</param>
internal sealed record Truth(IReadOnlyList<Vec2?> FibresMm, int Collisions);
