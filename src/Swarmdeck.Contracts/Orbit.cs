namespace Swarmdeck.Contracts;

/// <summary>The result of a <c>collect</c> task, or its result so far.</summary>
public sealed record CollectResult
{
    /// <summary>Those that the collector has seen or had aboard.</summary>
    public int Targets { get; init; }

    /// <summary>How many targets this task took aboard.</summary>
    public int Captured { get; init; }

    /// <summary>How many targets this task released at the drop point.</summary>
    public int Delivered { get; init; }

    /// <summary>The sum over the legs flown of distance over time, in m/s, by the collector's own estimate.</summary>
    public double Cost { get; init; }

    /// <summary>The cost of the first plan.</summary>
    public double PlannedCost { get; init; }

    /// <summary>The time that it has taken, on the world's clock.</summary>
    public double DurationS { get; init; }

    /// <summary>How often the tour was planned again.</summary>
    public int Replans { get; init; }

    /// <summary>How many grabs and releases failed.</summary>
    public int MissedGrabs { get; init; }

    /// <summary>How often an obstacle came inside the safety distance.</summary>
    public int ClosePasses { get; init; }

    /// <summary>The legs flown, in order.</summary>
    public IReadOnlyList<FlownLeg> Legs { get; init; } = [];

    /// <summary>The targets that were given up, with the reason for each.</summary>
    public IReadOnlyDictionary<string, string> Left { get; init; } = new Dictionary<string, string>();

    /// <summary>The least cost after each generation of the first plan's search.</summary>
    public IReadOnlyList<double> CostByGeneration { get; init; } = [];

    /// <summary>Simulators only: from their truth.</summary>
    public int? Collisions { get; init; }
}

/// <summary>A flight that ended in a capture or, without a target, in a drop.</summary>
/// <param name="TargetId">The target that was captured; left out for a drop.</param>
/// <param name="EndS">From the start of the task.</param>
/// <param name="DistanceM">In a straight line from the stop before.</param>
/// <param name="SpeedMPerS">That distance over the leg's time, which is its cost.</param>
public sealed record FlownLeg(string? TargetId, double EndS, double DistanceM, double SpeedMPerS);

/// <summary>A removal campaign over catalogued debris. It is a planning estimate, and no flight product.</summary>
public sealed record Itinerary
{
    /// <summary>How the objects and their order were chosen.</summary>
    public required string Method { get; init; }

    /// <summary>How many objects could have been chosen.</summary>
    public int Candidates { get; init; }

    /// <summary>How many objects were asked for; fewer are visited if the limits allow no more.</summary>
    public int Capacity { get; init; }

    /// <summary>The sum over all legs.</summary>
    public double DeltaVMPerS { get; init; }

    /// <summary>What always taking the cheapest next leg needs for as many objects, if it reaches as many.</summary>
    public double? GreedyDeltaVMPerS { get; init; }

    /// <summary>From the first arrival to the last departure.</summary>
    public double DurationDays { get; init; }

    /// <summary>Mission by mission, and within each in order of time.</summary>
    public required IReadOnlyList<CampaignVisit> Visits { get; init; }

    /// <summary>In the order in which they begin. There is one unless the campaign is split. An older stored result has none.</summary>
    public IReadOnlyList<CampaignMission>? Missions { get; init; }

    /// <summary>Objects that were left out and why, and any shortfall.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The work of one collector, from its launch.</summary>
/// <param name="Objects">How many it visits.</param>
/// <param name="Start">Its first arrival.</param>
/// <param name="End">Its last departure.</param>
/// <param name="DeltaVMPerS">The sum over its legs.</param>
public sealed record CampaignMission(int Objects, DateTime Start, DateTime End, double DeltaVMPerS)
{
    /// <summary>What its legs burn, where the request gives a craft.</summary>
    public double? PropellantKg { get; init; }

    /// <summary>Its mass at the first object, where the request gives a craft.</summary>
    public double? LaunchMassKg { get; init; }
}

/// <summary>The stay at one object. A mission's first has no leg: the launch puts the collector there.</summary>
/// <param name="NoradId">The object's catalogue number.</param>
/// <param name="Name">Its name, if its file gives one.</param>
/// <param name="Arrival">When the stay begins.</param>
/// <param name="Departure">When the stay ends.</param>
/// <param name="Orbit">The object's orbit at the arrival.</param>
/// <param name="Leg">The way there from the object before.</param>
public sealed record CampaignVisit(string NoradId, string? Name, DateTime Arrival, DateTime Departure, OrbitShape Orbit, CampaignLeg? Leg)
{
    /// <summary>Which mission makes it, counted from 1.</summary>
    public int? Mission { get; init; }
}

/// <summary>An orbit's mean size and plane at one time.</summary>
/// <param name="AltitudeKm">The semi-major axis less the Earth's equatorial radius.</param>
/// <param name="Eccentricity">0 for a circle.</param>
/// <param name="InclinationDeg">The angle between its plane and the equator.</param>
/// <param name="NodeDeg">The right ascension of the ascending node.</param>
public sealed record OrbitShape(double AltitudeKm, double Eccentricity, double InclinationDeg, double NodeDeg);

/// <summary>The way from one object to the next: onto a drift orbit, off it again, and a final approach.</summary>
/// <param name="Drift">The drift orbit, as it is at the departure.</param>
/// <param name="DepartureMPerS">The delta-v onto the drift orbit.</param>
/// <param name="ArrivalMPerS">The delta-v from it onto the object's orbit.</param>
/// <param name="ApproachMPerS">The delta-v of the final approach.</param>
/// <param name="ApproachS">How long the final approach takes.</param>
/// <param name="ClosePasses">During the leg and the stay that follows it, in order of time.</param>
public sealed record CampaignLeg(
    OrbitShape Drift, double DepartureMPerS, double ArrivalMPerS, double ApproachMPerS, double ApproachS,
    IReadOnlyList<ClosePass> ClosePasses)
{
    /// <summary>The sum of the three.</summary>
    public double DeltaVMPerS => Math.Round(DepartureMPerS + ArrivalMPerS + ApproachMPerS, 2);
}

/// <summary>Another object that comes near. It shows how crowded a leg is, and is no conjunction warning.</summary>
/// <param name="NoradId">The other object's catalogue number.</param>
/// <param name="Time">When it is nearest.</param>
/// <param name="MissKm">How near it comes.</param>
/// <param name="SpeedKmPerS">Its speed relative to the collector.</param>
public sealed record ClosePass(string NoradId, DateTime Time, double MissKm, double SpeedKmPerS);
