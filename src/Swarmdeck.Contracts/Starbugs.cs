namespace Swarmdeck.Contracts;

/// <summary>The details of a Starbug installation's scene.</summary>
public sealed record PlateScene(double PlateRadiusMm, double PatrolRadiusMm, double BodyDiameterMm, IReadOnlyList<PlateBug> Bugs)
{
    public string? FieldName { get; init; }

    /// <summary>Where east is on the plate, from +x towards +y; absent without a field.</summary>
    public double? EastDeg { get; init; }

    /// <summary>Where the field's targets fall; of a large field, a sample.</summary>
    public IReadOnlyList<Vec2> TargetsMm { get; init; } = [];

    public Plan? Plan { get; init; }
}

public sealed record PlateBug(string Id, Vec2 HomeMm, bool Guide, int Group)
{
    public Vec2? GoalMm { get; init; }

    public string? TargetId { get; init; }

    public TargetRole? TargetRole { get; init; }
}

/// <summary>The values of a <c>personality</c> calibration: how one Starbug really moves.</summary>
/// <param name="Steps">One entry for each drive setting and direction.</param>
/// <param name="Turns">One entry for each way of turning.</param>
/// <param name="DeviationPercent">How far its worst direction of walking is from ideal, as a share of a step.</param>
public sealed record BugPersonality(IReadOnlyList<StepTrait> Steps, IReadOnlyList<TurnTrait> Turns, double DeviationPercent);

/// <summary>One step in a direction (+x, -x, +y or -y) of the bug's own axes.</summary>
public sealed record StepTrait(double FrequencyHz, double VoltageV, string Direction, double StepUm, double AngleErrorDeg);

/// <summary>One turning step, + from x towards y or - the other way.</summary>
public sealed record TurnTrait(double FrequencyHz, double VoltageV, string Direction, double StepDeg);

/// <summary>The values of a <c>shape</c> calibration: one Starbug's metrology fibres, as the camera sees them.</summary>
/// <param name="FibresMm">From its science fibre, along its own axes.</param>
/// <param name="FromDrawingUm">How far they lie from the as-built table, or else from the drawing, as a root mean square.</param>
/// <param name="OffsetAssumed">No table gives this bug's science fibre, which is taken to be where the drawing has it.</param>
public sealed record BugShape(IReadOnlyList<Vec2> FibresMm, double FromDrawingUm, bool OffsetAssumed);

/// <summary>The values of a <c>wear</c> calibration.</summary>
/// <param name="WorstBugs">The bugs that walk furthest from ideal, worst first.</param>
/// <param name="CellMm">The side of a cell.</param>
/// <param name="Cells">The parts of the plate that have been walked over enough to tell.</param>
public sealed record PlateWear(IReadOnlyList<BugRank> WorstBugs, double CellMm, IReadOnlyList<PlateCell> Cells);

public sealed record BugRank(string Id, double DeviationPercent);

/// <summary>How fast bugs walk in one square of the plate, against their own usual speed.</summary>
public sealed record PlateCell(Vec2 CentreMm, double SpeedPercent, bool Dusty);
