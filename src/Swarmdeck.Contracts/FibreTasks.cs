using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The tasks that every kind that places fibres has.</summary>
public static class FibreTasks
{
    public static TaskType<ConfigureFieldRequest, FieldResult, FieldPreview> ConfigureField { get; } =
        new("configureField", "Assigns a field's targets to the robots, and places each fibre on its target.");

    public static TaskType<TweakFibresRequest, FieldResult> Tweak { get; } =
        new("tweak", "Re-centres each fibre of the field in place on where its target now falls.");

    public static TaskType<ParkFibresRequest, FieldResult> Park { get; } =
        new("park", "Sends every robot home.") { Role = Role.Operator };

    public static TaskType<PrepareRoutesRequest, PreparedRoutes> PrepareRoutes { get; } =
        new("prepareRoutes", "Plans and stores the routes to some fields, so that configuring them need not wait for the planner.");

    public static TaskType<NightSchedule, NightReport, NightReport, NightAmendment> Night { get; } =
        new("night", "Observes a list of fields in order, in step with the telescope and the spectrograph.");

    public static TaskType<ObserveRequest, NightReport, NightReport, NightAmendment> Observe { get; } =
        new("observe", "Runs a night of a programme, choosing each field as it goes, until dawn.");

    public static TaskType<TileRequest, TilingResult> Tile { get; } =
        new("tile", "Plans the fewest fields for what remains of a programme, which its nights then prefer. It moves nothing.");

    public static TaskType<NoParameters, MetrologyCameraFit> CalibrateCamera { get; } =
        new("calibrateCamera", "Fits the metrology camera's distortion afresh to its views of the calibration grid.");

    /// <summary>Whether a task is a <c>night</c> or an <c>observe</c>, which have the same result, files and amendments.</summary>
    public static bool IsNight(TaskInfo task) => task.Type == Night.Name || task.Type == Observe.Name;

    /// <summary>The schedule of either, as far as it is known.</summary>
    public static NightSchedule ScheduleOf(TaskInfo task, IEnumerable<ObservedField> over, ObservedField? inHand) =>
        task.Type == Observe.Name ? Observe.RequestOf(task).ScheduleAfter(over, inHand) : Night.RequestOf(task);
}

/// <summary>The limits that several of the fibre tasks share.</summary>
public static class FibreLimits
{
    /// <summary>In one night, or in one task that prepares routes.</summary>
    public const int MostFields = 500;

    public const int LongestFieldId = 100;

    /// <summary>One day.</summary>
    public const double LongestExposureS = 86_400;

    /// <summary>The first year that targets can be projected for.</summary>
    public const int FirstYear = 1900;

    /// <summary>The last year that targets can be projected for.</summary>
    public const int LastYear = 2200;
}

/// <summary>Which field to configure, and for when.</summary>
public sealed record ConfigureFieldRequest
{
    /// <summary>The id of a stored field.</summary>
    [Length(1, FibreLimits.LongestFieldId)]
    [AskedAs(FormFieldType.StoredField)]
    public required string FieldId { get; init; }

    /// <summary>
    /// When the exposure begins. Without it a simulated installation projects gnomonically, and a real one uses the present.
    /// </summary>
    [Years(FibreLimits.FirstYear, FibreLimits.LastYear)]
    public DateTime? Time { get; init; }

    /// <summary>The length of the exposure. Fibres are placed for its middle.</summary>
    [Range(0, FibreLimits.LongestExposureS)]
    public double? ExposureS { get; init; }

    /// <summary>The air to compute refraction for, in place of that of the settings.</summary>
    public WeatherReport? Weather { get; init; }

    /// <summary>One of the kind's planning methods; by default its best.</summary>
    [KindMethod]
    public string? Method { get; init; }
}

/// <summary>The exposure to re-centre the field in place for.</summary>
public sealed record TweakFibresRequest
{
    /// <summary>
    /// When the exposure begins. Without it a simulated installation projects gnomonically, and a real one uses the present.
    /// </summary>
    [Years(FibreLimits.FirstYear, FibreLimits.LastYear)]
    public DateTime? Time { get; init; }

    /// <summary>The length of the exposure. Fibres are placed for its middle.</summary>
    [Range(0, FibreLimits.LongestExposureS)]
    public double? ExposureS { get; init; }

    /// <summary>The air to compute refraction for, in place of that of the settings.</summary>
    public WeatherReport? Weather { get; init; }
}

/// <summary>How to send the robots home.</summary>
public sealed record ParkFibresRequest
{
    /// <summary>One of the kind's planning methods; by default its best.</summary>
    [KindMethod]
    public string? Method { get; init; }
}

/// <summary>The fields to prepare routes for.</summary>
public sealed record PrepareRoutesRequest
{
    /// <summary>The ids of stored fields, in the order in which they will be configured.</summary>
    [Length(1, FibreLimits.MostFields)]
    [AskedAs(FormFieldType.StoredField)]
    public required IReadOnlyList<string> FieldIds { get; init; }

    /// <summary>
    /// The moment to project for. Without it a simulated installation projects gnomonically, and a real one uses the present.
    /// </summary>
    [Years(FibreLimits.FirstYear, FibreLimits.LastYear)]
    public DateTime? Time { get; init; }

    /// <summary>One of the kind's planning methods; by default its best.</summary>
    [KindMethod]
    public string? Method { get; init; }
}

/// <summary>The result of a <c>prepareRoutes</c> task.</summary>
/// <param name="Fields">One estimate for each field, in the order given.</param>
public sealed record PreparedRoutes(IReadOnlyList<FieldEstimate> Fields);

/// <summary>What a change of field would yield, and how long it would take.</summary>
/// <param name="FieldId">The field that is changed to.</param>
/// <param name="Assigned">Robots that would get a target.</param>
/// <param name="DurationS">Robot time, with an allowance for settling.</param>
/// <param name="Warnings">Quotas not met, a field that is too low, and the like.</param>
public sealed record FieldEstimate(string FieldId, int Assigned, double DurationS, IReadOnlyList<string> Warnings);

/// <summary>The result of a <c>calibrateCamera</c> task.</summary>
/// <param name="Model"><c>lens</c>, <c>polynomial</c> or <c>lensMap</c>.</param>
/// <param name="RmsUm">The root mean square distance on the grid between each dot and where the model puts it.</param>
public sealed record MetrologyCameraFit(string Model, double RmsUm)
{
    /// <summary>The model's own error along each axis: its cross-validated residual, less the noise of the dots.</summary>
    public double? ModelErrorUm { get; init; }
}
