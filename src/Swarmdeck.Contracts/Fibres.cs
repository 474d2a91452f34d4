using System.Text.Json;
using System.Text.Json.Serialization;

namespace Swarmdeck.Contracts;

public enum FibreStatus
{
    /// <summary>Measured so near its target that the chance of its being outside the tolerance is under 1 in 1,000.</summary>
    OnTarget,

    /// <summary>It has a target and did not reach it.</summary>
    OffTarget,

    /// <summary>It has no target in this field.</summary>
    Parked,

    /// <summary>It is out of service.</summary>
    Disabled,

    /// <summary>The camera cannot say where it is.</summary>
    Unmeasured,
}

/// <summary>One row of the as-configured fibre table.</summary>
/// <param name="Id">The robot's id.</param>
/// <param name="Status">How its fibre ended.</param>
public sealed record FibreResult(string Id, FibreStatus Status)
{
    /// <summary>Null if it has no target.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public string? TargetId { get; init; }

    /// <summary>What its target is for.</summary>
    public TargetRole? Role { get; init; }

    /// <summary>The right ascension of its target, or of the sky that it sees.</summary>
    public double? RaDeg { get; init; }

    /// <summary>The declination of its target, or of the sky that it sees.</summary>
    public double? DecDeg { get; init; }

    /// <summary>Where on the plate it was sent.</summary>
    public Vec2? CommandedMm { get; init; }

    /// <summary>Where on the plate it was measured; absent if it was not.</summary>
    public Vec2? MeasuredMm { get; init; }

    /// <summary>Measured distance from the target.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public double? ErrorUm { get; init; }

    /// <summary>The standard deviation of its measured place, along each axis; absent if no camera measured it.</summary>
    public double? UncertaintyUm { get; init; }

    /// <summary>Distance from the target by the simulator's truth; absent for real robots.</summary>
    public double? TrueErrorUm { get; init; }

    /// <summary>Why it is not on target.</summary>
    public string? Reason { get; init; }
}

/// <summary>Where the motion of a field change came from.</summary>
public enum RouteSource
{
    /// <summary>Planned on the spot, from measured positions.</summary>
    Planned,

    /// <summary>The stored route from the previous field.</summary>
    FromPrevious,

    /// <summary>The stored route from home.</summary>
    FromHome,

    /// <summary>The previous field's stored route home, then this field's from home.</summary>
    ViaHome,
}

/// <summary>The result of a <c>configureField</c>, <c>tweak</c> or <c>park</c> task.</summary>
/// <param name="DurationS">Without the wait for the planner: real time for real robots, and robot time in a simulator.</param>
/// <param name="Robots">The as-configured fibre table.</param>
public sealed record FieldResult(double DurationS, IReadOnlyList<FibreResult> Robots)
{
    /// <summary>Absent after parking.</summary>
    public string? FieldId { get; init; }

    /// <summary>The moment that the targets' places were computed for; absent for a plain gnomonic projection.</summary>
    public DateTime? Time { get; init; }

    /// <summary>The Sun, the Moon and the field's altitude at that moment.</summary>
    public SkyConditions? Sky { get; init; }

    /// <summary>Whether the robots are simulated.</summary>
    public bool Simulated { get; init; }

    /// <summary>Robots that were given a target.</summary>
    public int Assigned => Robots.Count(robot => robot.TargetId is not null);

    /// <summary>Robots that were measured on their targets.</summary>
    public int OnTarget => Robots.Count(robot => robot.Status == FibreStatus.OnTarget);

    /// <summary>Touches of two bodies during this task, by the simulator's truth; absent for real robots.</summary>
    public int? Collisions { get; init; }

    /// <summary>Touches of two Starbugs' umbilicals during this task, by the simulator's truth; absent for other robots.</summary>
    public int? Tangles { get; init; }

    /// <summary>How well the fibres could be measured; absent if there is no camera.</summary>
    public ErrorBudget? Budget { get; init; }

    /// <summary>Wall time spent waiting for the planner.</summary>
    public double PlanningS { get; init; }

    /// <summary>Where the motion came from.</summary>
    public RouteSource Route { get; init; }

    /// <summary>How often the motion was halted and planned again.</summary>
    public int Replans { get; init; }

    /// <summary>Mean number of correcting moves that a robot needed after the end of its track.</summary>
    public double MeanPrecisionMoves { get; init; }

    /// <summary>Quotas not met, a field that is too low, and the like.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>What a <c>configureField</c> task would do from where the robots are now.</summary>
/// <param name="Assigned">Robots that would get a target.</param>
/// <param name="MakespanS">Length of the plan; closed-loop motion takes somewhat longer.</param>
/// <param name="Scene">The targets and the plan, in the form of the details of the installation's scene.</param>
/// <param name="LeftOut">Each target that would get no fibre, and why.</param>
/// <param name="Warnings">Quotas not met, a field that is too low, and the like.</param>
public sealed record FieldPreview(
    int Assigned, double MakespanS, JsonElement Scene, IReadOnlyList<LeftOutTarget> LeftOut, IReadOnlyList<string> Warnings)
{
    /// <summary>Whether the field can be observed, and under what Sun and Moon; absent for a plain gnomonic projection.</summary>
    public SkyConditions? Sky { get; init; }
}
