using Swarmdeck.Core.Input;

namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>The limits of a removal campaign.</summary>
public record CampaignOptions
{
    /// <summary>How many objects the collector can deal with, such as the number of its deorbit kits.</summary>
    public int Capacity { get; init; } = 10;

    public double? MaxDeltaVMPerS { get; init; }

    public double DurationDays { get; init; } = 365;

    /// <summary>The time spent at each object.</summary>
    public double StayDays { get; init; } = 5;

    /// <summary>The arrival at the first object; by default the newest epoch in the catalogue.</summary>
    public DateTime? Start { get; init; }

    /// <summary>The catalogue number of the first object; by default the planner chooses.</summary>
    public string? FirstId { get; init; }

    /// <summary>No object is chosen, and no drift orbit flown, with a perigee under this.</summary>
    public double LowestAltitudeKm { get; init; } = 300;

    /// <summary>A pass nearer than this is listed.</summary>
    public double ScreenKm { get; init; } = 5;

    /// <summary><c>greedy</c> or <c>best</c>.</summary>
    public string? Method { get; init; }

    internal void Validate()
    {
        Require.InRange(Capacity, 1, 50, "capacity");
        Require.InRange(MaxDeltaVMPerS ?? 0, 0, 1e5, "maxDeltaVMPerS");
        Require.InRange(DurationDays, 1, 3660, "durationDays");
        Require.InRange(StayDays, 0, DurationDays, "stayDays");
        Require.InRange(Start?.Year ?? 2000, 1957, 2200, "The year of start");
        Require.InRange(LowestAltitudeKm, 150, 5000, "lowestAltitudeKm");
        Require.InRange(ScreenKm, 0.01, 50, "screenKm");
    }
}
