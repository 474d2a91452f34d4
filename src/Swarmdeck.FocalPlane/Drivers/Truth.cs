using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.FocalPlane.Drivers;

/// <summary>For simulators only, and for reports only: no decision may rest on it.</summary>
[Command("truth", CommandEffect.Reads)]
public sealed record ReadTruth : DriverCommand<Truth>;

/// <param name="FibresMm">Where each robot's science fibre really is; null if it is off the plate. A simulator may list none.</param>
/// <param name="Collisions">How often two bodies have touched since the simulator was made.</param>
public sealed record Truth(IReadOnlyList<Vec2?> FibresMm, int Collisions)
{
    /// <summary>The same for umbilicals; null for robots that have none.</summary>
    public int? Tangles { get; init; }

    /// <summary>For robots with two science fibres: where the second really is.</summary>
    public IReadOnlyList<Vec2?>? OtherFibresMm { get; init; }

    /// <summary>Where the fibre of a reading really is. If the simulator does not tell of a second fibre, control is believed.</summary>
    internal Vec2? PlaceOf(int robot, Vec2 asideMm)
    {
        var otherMm = asideMm == default ? null : OtherFibresMm?.ElementAtOrDefault(robot);
        return otherMm ?? FibresMm?.ElementAtOrDefault(robot) + asideMm;
    }

    /// <summary>Null for real robots.</summary>
    internal static async Task<Truth?> ReadAsync(ControlRoom room, DriverGate gate, CancellationToken cancellation) =>
        room.Simulated ? await gate.SendAsync(new ReadTruth(), cancellation) : null;
}
