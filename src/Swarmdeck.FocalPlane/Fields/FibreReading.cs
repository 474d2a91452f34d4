using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// What control knows of one fibre after a move, from its sensors alone. It becomes a row of the as-configured fibre table.
/// </summary>
/// <param name="Reason">Why it is not on target.</param>
public sealed record FibreReading(string RobotId, FibreStatus Status, string? Reason)
{
    public string? TargetId { get; init; }

    /// <summary>What it is meant to see: its target or, where it has none, perhaps a patch of blank sky.</summary>
    public Target? Source { get; init; }

    /// <summary>Where its target falls. Errors are counted from this, so a fibre without a target has none.</summary>
    public Vec2? TargetMm { get; init; }

    /// <summary>Where it was sent, if not to a target.</summary>
    public Vec2? ParkingMm { get; init; }

    public Vec2? MeasuredMm { get; init; }

    /// <summary>On the plate, from the robot's usual science fibre to this one.</summary>
    public Vec2 AsideMm { get; init; }

    /// <summary>Of its measured place, along one axis.</summary>
    public double? UncertaintyUm { get; init; }

    /// <summary>Why a fibre that has stopped near its target may not be called on it.</summary>
    public static string WhyInDoubt(double errorUm, double uncertaintyUm, Tolerance tolerance) =>
        $"It is measured {errorUm:0.0} µm off with an uncertainty of {uncertaintyUm:0.0} µm, "
        + $"which does not show it to be within {tolerance.RadiusUm:0.#} µm.";

    /// <param name="trueMm">A simulator's truth, which only stands beside the measurement and never changes the status.</param>
    internal FibreResult ToRow(Vec2? trueMm) => new(RobotId, Status)
    {
        TargetId = TargetId,
        Role = Source?.Role,
        RaDeg = Source?.RaDeg,
        DecDeg = Source?.DecDeg,
        CommandedMm = TargetMm ?? ParkingMm,
        MeasuredMm = MeasuredMm,
        ErrorUm = ErrorUmAt(MeasuredMm),
        UncertaintyUm = UncertaintyUm is { } sigmaUm ? Math.Round(sigmaUm, 2) : null,
        TrueErrorUm = ErrorUmAt(trueMm),
        Reason = Reason,
    };

    private double? ErrorUmAt(Vec2? placeMm) => placeMm - TargetMm is { } errorMm ? Math.Round(1000 * errorMm.Length, 2) : null;
}
