namespace Swarmdeck.Contracts;

/// <summary>The result of a <c>collect</c> task, or its result so far.</summary>
public sealed record CollectResult
{
    /// <summary>Those that the collector has seen or had aboard.</summary>
    public int Targets { get; init; }

    public int Captured { get; init; }

    public int Delivered { get; init; }

    /// <summary>The sum over the legs flown of distance over time, in m/s, by the collector's own estimate.</summary>
    public double Cost { get; init; }

    /// <summary>The cost of the first plan.</summary>
    public double PlannedCost { get; init; }

    public double DurationS { get; init; }

    public int Replans { get; init; }

    public int MissedGrabs { get; init; }

    public int ClosePasses { get; init; }

    public IReadOnlyList<FlownLeg> Legs { get; init; } = [];

    /// <summary>The targets that were given up, with the reason for each.</summary>
    public IReadOnlyDictionary<string, string> Left { get; init; } = new Dictionary<string, string>();

    /// <summary>The least cost after each generation of the first plan's search.</summary>
    public IReadOnlyList<double> CostByGeneration { get; init; } = [];

    /// <summary>Simulators only: from their truth.</summary>
    public int? Collisions { get; init; }
}

/// <summary>A flight that ended in a capture or, without a target, in a drop.</summary>
/// <param name="EndS">From the start of the task.</param>
public sealed record FlownLeg(string? TargetId, double EndS, double DistanceM, double SpeedMPerS);

/// <summary>A removal campaign over catalogued debris. It is a planning estimate, and no flight product.</summary>
public sealed record Itinerary
{
    public required string Method { get; init; }

    /// <summary>How many objects could have been chosen.</summary>
    public int Candidates { get; init; }

    /// <summary>How many objects were asked for; fewer are visited if the limits allow no more.</summary>
    public int Capacity { get; init; }

    public double DeltaVMPerS { get; init; }

    /// <summary>What always taking the cheapest next leg needs for as many objects, if it reaches as many.</summary>
    public double? GreedyDeltaVMPerS { get; init; }

    public double DurationDays { get; init; }

    public required IReadOnlyList<CampaignVisit> Visits { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The stay at one object. The first has no leg: the launch puts the collector there.</summary>
public sealed record CampaignVisit(string NoradId, string? Name, DateTime Arrival, DateTime Departure, OrbitShape Orbit, CampaignLeg? Leg);

/// <summary>An orbit's mean size and plane at one time.</summary>
/// <param name="AltitudeKm">The semi-major axis less the Earth's equatorial radius.</param>
public sealed record OrbitShape(double AltitudeKm, double Eccentricity, double InclinationDeg, double NodeDeg);

/// <summary>The way from one object to the next: onto a drift orbit, off it again, and a final approach.</summary>
/// <param name="Drift">As it is at the departure.</param>
/// <param name="ClosePasses">During the leg and the stay that follows it, in order of time.</param>
public sealed record CampaignLeg(
    OrbitShape Drift, double DepartureMPerS, double ArrivalMPerS, double ApproachMPerS, double ApproachS,
    IReadOnlyList<ClosePass> ClosePasses)
{
    public double DeltaVMPerS => Math.Round(DepartureMPerS + ArrivalMPerS + ApproachMPerS, 2);
}

public sealed record ClosePass(string NoradId, DateTime Time, double MissKm, double SpeedKmPerS);
