using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The tasks of a <c>survey</c> installation.</summary>
public static class SurveyTasks
{
    public static TaskType<SurveyRequest, SurveyResult, SurveyResult, SurveyAmendment> Survey { get; } =
        new("survey", "Samples the place, maps it and brings the rover back. A dry run gives the first leg and what is out of reach.");

    public static TaskType<SurveyMapRequest, SurveyResult, SurveyResult> Map { get; } =
        new("map", "Maps uploaded or stored readings and suggests where to sample next. Nothing moves.");

    public static TaskType<NoParameters, RoverRetractResult> Retract { get; } =
        new("retract", "Ends the surveys ahead of it in the queue, each with the readings that it has, and brings the rover back.");
}

/// <summary>The ways of choosing where a rover samples.</summary>
public static class SurveyMethods
{
    /// <summary>Every site, depth first.</summary>
    public const string Exhaustive = "exhaustive";

    /// <summary>The site with the greatest weighted sum of estimate, uncertainty and seam, however far away.</summary>
    public const string Ucb = "ucb";

    /// <summary>The samples that are worth most for each second, until no leak has room to hide.</summary>
    public const string Best = "best";
}

/// <summary>A survey of the installation's place.</summary>
public sealed record SurveyRequest
{
    /// <summary>The most readings that one survey takes.</summary>
    public const int MostSamples = 2000;

    /// <summary>The task's title.</summary>
    [Length(1, 100)]
    public string? Name { get; init; }

    /// <summary>How to choose where to sample.</summary>
    [AllowedValues(SurveyMethods.Exhaustive, SurveyMethods.Ucb, SurveyMethods.Best)]
    public string? Method { get; init; } = SurveyMethods.Best;

    /// <summary>For the method ucb only. By default the mean and the seam count 1 each, and the uncertainty nothing.</summary>
    public SurveyWeights? Weights { get; init; }

    /// <summary>For the method best only: how sure it must be that the least sought leak would have shown; by default 0.99.</summary>
    [Range(0.5, 1)]
    public double? Confidence { get; init; }

    /// <summary>The most robot time to spend, with the way back. The method best spends what is to spare on smaller leaks.</summary>
    [Range(1, 1e7)]
    public double? MaxTimeS { get; init; }

    /// <summary>The most readings to take.</summary>
    [Range(1, MostSamples)]
    public int? MaxSamples { get; init; } = MostSamples;

    /// <summary>The id of an earlier survey's task, to compare the map with.</summary>
    [Length(1, 100)]
    public string? CompareWith { get; init; }

    /// <summary>Forgets the blockages that earlier surveys met, and tries those ways again.</summary>
    public bool RetryBlocked { get; init; }
}

/// <summary>How much each thing counts when the method ucb chooses a site.</summary>
public sealed record SurveyWeights
{
    /// <summary>The weight of the estimate at the site.</summary>
    [Range(0.0, 1)]
    public required double Mean { get; init; }

    /// <summary>The weight of the estimate's standard deviation.</summary>
    [Range(0.0, 1)]
    public required double Uncertainty { get; init; }

    /// <summary>The weight of a weld seam under the site.</summary>
    [Range(0.0, 1)]
    public required double Seam { get; init; }
}

/// <summary>A new budget for an open survey. What is left out stays as it is.</summary>
public sealed record SurveyAmendment
{
    /// <summary>The most robot time to spend, with the way back.</summary>
    [Range(1, 1e7)]
    public double? MaxTimeS { get; init; }

    /// <summary>The most readings to take.</summary>
    [Range(1, SurveyRequest.MostSamples)]
    public int? MaxSamples { get; init; }
}

/// <summary>A map of readings, which come from exactly one of readings, readingsBase64, uploadId and surveyId.</summary>
public sealed record SurveyMapRequest
{
    /// <summary>The most places that a map suggests.</summary>
    public const int MostNext = 50;

    /// <summary>The text of a table of x, y and value, of a Safecast log, or of a GPX or KML track.</summary>
    [AskedAs(FormFieldType.TextFile)]
    public string? Readings { get; init; }

    /// <summary>Such a file, of any format or encoding and gzipped or not, in Base64.</summary>
    public string? ReadingsBase64 { get; init; }

    /// <summary>An upload of over 1 MB is stored once, and its task keeps this in its place. Later tasks can give it too.</summary>
    [Length(1, 64)]
    public string? UploadId { get; init; }

    /// <summary>The id of a survey's task, finished or not.</summary>
    [Length(1, 100)]
    public string? SurveyId { get; init; }

    /// <summary>The task's title.</summary>
    [Length(1, 100)]
    public string? Name { get; init; }

    /// <summary>Whether uploaded readings were taken in this installation's place, and are in its layout's coordinates.</summary>
    public bool OnPlace { get; init; }

    /// <summary>The id of an earlier survey's task, to compare the map with. Uploaded readings then need onPlace.</summary>
    [Length(1, 100)]
    public string? CompareWith { get; init; }

    /// <summary>How many places to suggest for the next samples.</summary>
    [Range(0, MostNext)]
    public int Next { get; init; } = 5;

    /// <summary>The standard deviation of one reading, in the readings' unit. By default it is fitted, or is that of the survey.</summary>
    [Range(0, 1e15)]
    public double? NoiseStd { get; init; }

    /// <summary>For uploaded readings: whether the length scale may vary over the area. By default cross-validation decides.</summary>
    public SurveyModel? Model { get; init; }

    /// <summary>Keeps uploaded readings that are far from all the others, which are otherwise left out and named.</summary>
    public bool KeepFar { get; init; }

    /// <summary>The column of x, where its name does not say so.</summary>
    public string? XColumn { get; init; }

    /// <summary>The column of y, where its name does not say so.</summary>
    public string? YColumn { get; init; }

    /// <summary>The column of readings, where its name does not say so.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>The encoding of a text file that is not UTF-8 and has no byte-order mark.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }
}

/// <summary>The rover is back at the entry.</summary>
public sealed record RoverRetractResult
{
    /// <summary>The robot time that the way back took.</summary>
    public double DurationS { get; init; }
}
