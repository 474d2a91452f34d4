namespace Swarmdeck.Contracts;

/// <summary>One sample of a surveyed quantity.</summary>
/// <param name="AtM">Where it was taken.</param>
/// <param name="Value">In the readings' unit.</param>
/// <param name="TimeS">Robot time since its survey began; 0 for an uploaded reading.</param>
public sealed record SurveyReading(Vec2 AtM, double Value, double TimeS = 0);

/// <summary>A peak of the map, with the ellipse that holds the true peak with a probability of 95% if the model is right.</summary>
/// <param name="AtM">The likeliest place of the peak, and the centre of the ellipse.</param>
/// <param name="Peak">The estimate at the peak.</param>
/// <param name="SemiMajorM">Half of the ellipse's longer axis.</param>
/// <param name="SemiMinorM">Half of the ellipse's shorter axis.</param>
/// <param name="AngleDeg">Of the major axis, from +x towards +y.</param>
public sealed record SuspectedLeak(Vec2 AtM, double Peak, double SemiMajorM, double SemiMinorM, double AngleDeg)
{
    /// <summary>It stands clear of the noise, but under half of the least sought rise. It may be the flank of a small leak.</summary>
    public bool? Faint { get; init; }
}

/// <summary>The sorts of Gaussian process that a map can have.</summary>
public enum SurveyModel
{
    /// <summary>One length scale and one signal for the whole area.</summary>
    Stationary,

    /// <summary>Both vary over the area, and the length scale with direction too, for a field that is rough in some places only.</summary>
    Varying,
}

/// <summary>A Gaussian process with a Matern 3/2 kernel, in the units of its readings.</summary>
/// <param name="LengthScaleM">The distance over which the field changes.</param>
/// <param name="SignalStd">How far the field strays from its mean.</param>
/// <param name="NoiseStd">The standard deviation of one reading.</param>
/// <param name="LogLikelihood">Of the readings under this fit.</param>
public sealed record SurveyFit(double LengthScaleM, double SignalStd, double NoiseStd, double LogLikelihood)
{
    /// <summary>Where it is varying, the length scale and the signal are those of the stationary model from which it began.</summary>
    public SurveyModel? Model { get; init; }

    /// <summary>The least length scale of a varying model, at any reading.</summary>
    public double? ShortestLengthM { get; init; }

    /// <summary>The greatest length scale of a varying model, at any reading.</summary>
    public double? LongestLengthM { get; init; }

    /// <summary>Where both models were tried: by how much the varying one raised the log density of each held-out reading.</summary>
    public double? HeldOutGain { get; init; }
}

/// <summary>
/// The leaks that would have shown in the readings, had they been there. A leak is taken to be a bell, as likely on a seam as anywhere
/// else, and its size is its spread across its narrowest part.
/// </summary>
/// <param name="Summary">The gist, in a sentence or two.</param>
/// <param name="SpreadsM">The sizes for which each chance is given, from the smallest up.</param>
/// <param name="ByRise">From the weakest up.</param>
/// <param name="MaskedPercent">The share of the place that is too warm to tell another leak. The chances are for the rest.</param>
public sealed record SurveyRuledOut(
    string Summary, IReadOnlyList<double> SpreadsM, IReadOnlyList<MissChances> ByRise, double MaskedPercent);

/// <summary>The chances that a leak of one strength was missed.</summary>
/// <param name="Rise">The height of its peak above the background, in the readings' unit.</param>
/// <param name="MissPercent">For each size.</param>
/// <param name="RuledOutFromM">From this size up the chance is at most 1%. Left out if that holds for no sought size.</param>
public sealed record MissChances(double Rise, IReadOnlyList<double> MissPercent, double? RuledOutFromM);

/// <summary>One quantity on a <see cref="SurveyMap"/>.</summary>
/// <param name="Low">The value of level 1.</param>
/// <param name="High">The value of level 255.</param>
/// <param name="Levels">Row by row from the corner: 0 is off the map, and 1 to 255 run from low to high.</param>
public sealed record SurveyLayer(double Low, double High, byte[] Levels);

/// <summary>A fitted field on square cells, for drawing.</summary>
/// <param name="CornerM">The outer corner of the first cell, at the least x and y.</param>
/// <param name="CellM">The side of a cell.</param>
/// <param name="Columns">The number of cells along x.</param>
/// <param name="Rows">The number of cells along y.</param>
/// <param name="Estimate">The field's mean.</param>
/// <param name="Uncertainty">The standard deviation of that mean.</param>
/// <param name="Change">The estimate less that of an earlier survey.</param>
public sealed record SurveyMap(
    Vec2 CornerM, double CellM, int Columns, int Rows, SurveyLayer Estimate, SurveyLayer Uncertainty, SurveyLayer? Change = null);

/// <summary>The details of a survey installation's scene, and the picture in a <see cref="SurveyResult"/>.</summary>
public sealed record SurveyScene
{
    /// <summary>The unit of the readings.</summary>
    public string Unit { get; init; } = "";

    /// <summary>Where the tether is anchored; left out for readings from some other place.</summary>
    public Vec2? EntryM { get; init; }

    /// <summary>The lines along which the rover can drive; none in an open area.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> WaysM { get; init; } = [];

    /// <summary>The weld seams, along which a leak is likelier.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> SeamsM { get; init; } = [];

    /// <summary>The outlines of the floor and of its obstacles, as closed rings.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> OutlinesM { get; init; } = [];

    /// <summary>The middle of each way that was found to be blocked.</summary>
    public IReadOnlyList<Vec2> BlockagesM { get; init; } = [];

    /// <summary>The tether as the rover's present leg began.</summary>
    public IReadOnlyList<Vec2> TetherM { get; init; } = [];

    /// <summary>The tether as that leg will end.</summary>
    public IReadOnlyList<Vec2> RouteM { get; init; } = [];

    /// <summary>In the order in which they were taken. Of more than 5,000, an even share is drawn.</summary>
    public IReadOnlyList<SurveyReading> Readings { get; init; } = [];

    /// <summary>Left out until there is a reading.</summary>
    public SurveyMap? Map { get; init; }

    /// <summary>The suspected leaks, highest first.</summary>
    public IReadOnlyList<SuspectedLeak> Leaks { get; init; } = [];

    /// <summary>Where to sample next, best first.</summary>
    public IReadOnlyList<Vec2> NextM { get; init; } = [];
}

public enum SurveyEnding
{
    /// <summary>Every peak is located, and the least sought leak is ruled out elsewhere. A smaller or weaker one may not be.</summary>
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
    /// <summary>How the sample sites were chosen.</summary>
    public string? Method { get; init; }

    /// <summary>Left out while the survey runs.</summary>
    public SurveyEnding? Ending { get; init; }

    /// <summary>How many readings the map is made from.</summary>
    public int Samples { get; init; }

    /// <summary>Robot time, with the way back.</summary>
    public double? DurationS { get; init; }

    /// <summary>The chance that the least sought leak, had there been one, would have shown in a reading.</summary>
    public double? SearchedPercent { get; init; }

    /// <summary>The chance of a missed leak by size and strength. Left out for readings from some other place.</summary>
    public SurveyRuledOut? RuledOut { get; init; }

    /// <summary>Highest first.</summary>
    public IReadOnlyList<SuspectedLeak> Leaks { get; init; } = [];

    /// <summary>The model behind the map; left out until there is a reading.</summary>
    public SurveyFit? Fit { get; init; }

    /// <summary>Only where the task gave compareWith.</summary>
    public SurveyComparison? Comparison { get; init; }

    /// <summary>From a simulator's truth, since it was made.</summary>
    public int? TetherViolations { get; init; }

    /// <summary>Sites that were out of reach, and rows of an upload that were left out.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Left out while the survey runs.</summary>
    public SurveyScene? Scene { get; init; }
}

/// <summary>How a map differs from that of an earlier survey.</summary>
/// <param name="EarlierId">The id of the earlier survey's task.</param>
/// <param name="ChangedPercent">The share of the map on which the two differ by over three standard deviations.</param>
/// <param name="Leaks">Those of both maps.</param>
public sealed record SurveyComparison(string EarlierId, double ChangedPercent, IReadOnlyList<LeakChange> Leaks);

/// <summary>The two estimates at a leak that one map or both suspect.</summary>
/// <param name="AtM">Where the leak is suspected.</param>
/// <param name="History">Which of the maps suspect it.</param>
/// <param name="Earlier">The earlier map's estimate there.</param>
/// <param name="Now">This map's estimate there.</param>
public sealed record LeakChange(Vec2 AtM, LeakHistory History, double Earlier, double Now);

public enum LeakHistory
{
    New,
    Known,

    /// <summary>Only the earlier map has it.</summary>
    NotFound,
}
