namespace Swarmdeck.Contracts;

/// <summary>One sample of a surveyed quantity.</summary>
/// <param name="TimeS">Robot time since its survey began; 0 for an uploaded reading.</param>
public sealed record SurveyReading(Vec2 AtM, double Value, double TimeS = 0);

/// <summary>A peak of the map, with the ellipse that holds the true peak with a probability of 95% if the model is right.</summary>
/// <param name="Peak">The estimate at the peak.</param>
/// <param name="AngleDeg">Of the major axis, from +x towards +y.</param>
public sealed record SuspectedLeak(Vec2 AtM, double Peak, double SemiMajorM, double SemiMinorM, double AngleDeg);

/// <summary>A Gaussian process with a Matern 3/2 kernel, in the units of its readings.</summary>
public sealed record SurveyFit(double LengthScaleM, double SignalStd, double NoiseStd, double LogLikelihood);

/// <summary>One quantity on a <see cref="SurveyMap"/>.</summary>
/// <param name="Levels">Row by row from the corner: 0 is off the map, and 1 to 255 run from low to high.</param>
public sealed record SurveyLayer(double Low, double High, byte[] Levels);

/// <summary>A fitted field on square cells, for drawing.</summary>
/// <param name="CornerM">The outer corner of the first cell, at the least x and y.</param>
/// <param name="Change">The estimate less that of an earlier survey.</param>
public sealed record SurveyMap(
    Vec2 CornerM, double CellM, int Columns, int Rows, SurveyLayer Estimate, SurveyLayer Uncertainty, SurveyLayer? Change = null);

/// <summary>The details of a survey installation's scene, and the picture in a <see cref="SurveyResult"/>.</summary>
public sealed record SurveyScene
{
    public string Unit { get; init; } = "";

    public Vec2? EntryM { get; init; }

    /// <summary>The lines along which the rover can drive; none in an open area.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> WaysM { get; init; } = [];

    public IReadOnlyList<IReadOnlyList<Vec2>> SeamsM { get; init; } = [];

    /// <summary>The outlines of the floor and of its obstacles, as closed rings.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> OutlinesM { get; init; } = [];

    public IReadOnlyList<Vec2> BlockagesM { get; init; } = [];

    /// <summary>The tether as the rover's present leg began.</summary>
    public IReadOnlyList<Vec2> TetherM { get; init; } = [];

    /// <summary>The tether as that leg will end.</summary>
    public IReadOnlyList<Vec2> RouteM { get; init; } = [];

    public IReadOnlyList<SurveyReading> Readings { get; init; } = [];

    public SurveyMap? Map { get; init; }

    public IReadOnlyList<SuspectedLeak> Leaks { get; init; } = [];

    /// <summary>Where to sample next, best first.</summary>
    public IReadOnlyList<Vec2> NextM { get; init; } = [];
}

public enum SurveyEnding
{
    /// <summary>Every peak is located, and little room is left for another leak to hide in.</summary>
    Confident,

    /// <summary>No site that the rover can reach has more to tell.</summary>
    Complete,

    OutOfBudget,

    /// <summary>A <c>retract</c> task ended it.</summary>
    Recalled,
}

/// <summary>The result of a <c>survey</c> or <c>map</c> task. What only a rover can give is left out of a map's.</summary>
public sealed record SurveyResult
{
    public string? Method { get; init; }

    /// <summary>Left out while the survey runs.</summary>
    public SurveyEnding? Ending { get; init; }

    public int Samples { get; init; }

    /// <summary>Robot time, with the way back.</summary>
    public double? DurationS { get; init; }

    /// <summary>The chance that a leak of the sought size, had there been one, would have shown in a reading.</summary>
    public double? SearchedPercent { get; init; }

    /// <summary>Highest first.</summary>
    public IReadOnlyList<SuspectedLeak> Leaks { get; init; } = [];

    public SurveyFit? Fit { get; init; }

    public SurveyComparison? Comparison { get; init; }

    /// <summary>From a simulator's truth, since it was made.</summary>
    public int? TetherViolations { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Left out while the survey runs.</summary>
    public SurveyScene? Scene { get; init; }
}

/// <summary>How a map differs from that of an earlier survey.</summary>
/// <param name="ChangedPercent">The share of the map on which the two differ by over three standard deviations.</param>
/// <param name="Leaks">Those of both maps.</param>
public sealed record SurveyComparison(string EarlierId, double ChangedPercent, IReadOnlyList<LeakChange> Leaks);

/// <summary>The two estimates at a leak that one map or both suspect.</summary>
public sealed record LeakChange(Vec2 AtM, LeakHistory History, double Earlier, double Now);

public enum LeakHistory
{
    New,
    Known,

    /// <summary>Only the earlier map has it.</summary>
    NotFound,
}
