using System.Buffers.Text;
using System.Diagnostics;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Control;

/// <summary>Makes maps of stored and uploaded readings. It moves nothing, and may be used from any thread.</summary>
internal sealed class Mapper(ControlRoom room, Worksite site, SurveyArchive archive)
{
    /// <summary>A task keeps an upload of up to this size among its parameters, which every list of tasks carries.</summary>
    private const int LargestInlineBytes = 1 << 20;

    private readonly Lazy<LeakPrior> prior = new(() => new LeakPrior(site.Place));

    public LeakPrior Prior => prior.Value;

    public MapArea MapArea { get; } = MapArea.Of(site);

    public TaskHandler<SurveyMapRequest, SurveyResult, SurveyResult> Handler => new()
    {
        AcceptAsync = AcceptAsync,
        Preview = async (request, cancellation) => (await MapAsync(request, cancellation)).Result,
        WorkAside = WorkAsync,
    };

    /// <summary>Gives a task its map's files, and says in a few words what the map shows.</summary>
    /// <param name="chart">Null for a survey that took no reading.</param>
    public static TaskOutcome<SurveyResult> Conclude(OpenTask task, Chart? chart, SurveyResult result)
    {
        if (chart is not null)
        {
            foreach (var (name, content) in MapExports.All(task.Info.Title, chart, result))
                task.Attach(name, content);
        }

        var leaks = result.Leaks.Count switch
        {
            0 => "No leak is",
            1 => "1 leak is",
            var count => $"{count} leaks are",
        };
        var readings = result.Samples == 1 ? "1 reading" : $"{result.Samples} readings";
        var ruledOut = result.RuledOut is { Summary: var summary } ? $". {summary}" : "";
        return new TaskOutcome<SurveyResult>(result, $"{leaks} suspected from {readings}{ruledOut}");
    }

    /// <summary>The readings of the survey that a request's <c>compareWith</c> names; null if it names none.</summary>
    public async Task<EarlierSurvey?> EarlierAsync(string? compareWith, CancellationToken cancellation)
    {
        if (compareWith is null)
            return null;
        return new EarlierSurvey(compareWith, await archive.RequireReadingsAsync(compareWith, "compareWith", cancellation));
    }

    public Clearance ClearanceOf(IReadOnlyList<SurveyReading> readings) => new(Prior, site.Settings, readings);

    public SurveyResult ResultOf(Chart chart, EarlierSurvey? earlier) =>
        earlier is null ? chart.ToResult() : chart.ComparedWith(ChartOfSurvey(earlier.Readings), earlier.TaskId);

    /// <summary>Null if the request names a survey.</summary>
    private async Task<byte[]?> FileOfAsync(SurveyMapRequest request, CancellationToken cancellation)
    {
        string?[] sources = [request.Readings, request.ReadingsBase64, request.UploadId, request.SurveyId];
        if (sources.Count(source => source is not null) != 1)
            throw new InputException("Give one of readings, readingsBase64, uploadId and surveyId.");
        if (request is { SurveyId: null, CompareWith: not null, OnPlace: false })
            throw new InputException("compareWith needs readings of this installation's place: set onPlace.");
        if (request.ReadingsBase64 is { } given && !Base64.IsValid(given))
            throw new InputException("readingsBase64 is not Base64.");

        return request switch
        {
            { Readings: { } text } => Encoding.UTF8.GetBytes(text),
            { ReadingsBase64: { } encoded } => Convert.FromBase64String(encoded),
            { UploadId: { } id } => await archive.RequireUploadAsync(id, cancellation),
            _ => null,
        };
    }

    private static ReadingTable Read(byte[] file, SurveyMapRequest request)
    {
        var options = new ReadingOptions(request.XColumn, request.YColumn, request.ValueColumn, request.Encoding, request.Sheet);
        return ReadingTable.Read(new MemoryStream(file), options with { KeepFar = request.KeepFar });
    }

    private async Task<TitledRequest<SurveyMapRequest>> AcceptAsync(SurveyMapRequest request, CancellationToken cancellation)
    {
        var sources = await GatherAsync(request, cancellation);
        if (sources.File is { Length: > LargestInlineBytes } file)
            request = request with { Readings = null, ReadingsBase64 = null, UploadId = await archive.KeepUploadAsync(file, cancellation) };
        return new TitledRequest<SurveyMapRequest>(request.Name ?? "Map of readings", request) { Warnings = sources.Warnings };
    }

    private async Task<TaskOutcome<SurveyResult>> WorkAsync(OpenTask task, SurveyMapRequest request, CancellationToken cancellation)
    {
        task.Report(TaskState.Running, "Fitting the map");
        var (chart, result) = await MapAsync(request, cancellation);
        return Conclude(task, chart, result);
    }

    private async Task<(Chart Chart, SurveyResult Result)> MapAsync(SurveyMapRequest request, CancellationToken cancellation)
    {
        var sources = await GatherAsync(request, cancellation);
        return await room.Jobs.RunHereAsync(token => Map(request, sources, token), cancellation);
    }

    /// <summary>Reads and checks all that a map is made from, so a request that passes here can be mapped.</summary>
    private async Task<Sources> GatherAsync(SurveyMapRequest request, CancellationToken cancellation)
    {
        var file = await FileOfAsync(request, cancellation);
        var upload = file is null ? null : Read(file, request);
        List<SurveyReading>? onPlace = null;
        if (upload is null)
            onPlace = await archive.RequireReadingsAsync(request.SurveyId!, "surveyId", cancellation);
        else if (request.OnPlace)
            onPlace = PutOnPlace(upload);
        return new Sources(file, upload, onPlace, await EarlierAsync(request.CompareWith, cancellation));
    }

    private List<SurveyReading> PutOnPlace(ReadingTable upload)
    {
        var middleM = Vec2.Lerp(MapArea.Bounds.Low, MapArea.Bounds.High, 0.5);
        var reachM = MapArea.Bounds.Size.Length;
        var readings = new List<SurveyReading>();
        foreach (var given in upload.Readings)
        {
            var atM = site.Place.Georeference.ToMetres(given.AtM);
            if (atM.DistanceTo(middleM) > reachM)
            {
                throw new InputException(
                    $"The reading at {given.AtM} is far outside this installation's place. Check its coordinates, or leave out onPlace.");
            }

            readings.Add(given with { AtM = atM });
        }

        return readings;
    }

    private (Chart, SurveyResult) Map(SurveyMapRequest request, Sources sources, CancellationToken cancellation)
    {
        var stopwatch = Stopwatch.StartNew();
        var chart = ChartOf(sources, new FitOptions { NoiseStd = request.NoiseStd, Model = request.Model }, cancellation);
        var ruledOut = sources.OnPlace is { } readings ? ClearanceOf(readings).Describe() : null;
        var result = ResultOf(chart, sources.Earlier) with { RuledOut = ruledOut };
        var nextM = NextPlaces.Choose(chart, request.Next, cancellation);
        room.Log.MapFitted(result.Samples, stopwatch.Elapsed, result.Fit);
        return (chart, result with { Scene = result.Scene! with { NextM = nextM }, Warnings = sources.Warnings });
    }

    private Chart ChartOf(Sources sources, FitOptions options, CancellationToken cancellation)
    {
        if (sources.OnPlace is not { } readings)
            return new ReadingMap(sources.Upload!, options, cancellation).Chart;
        if (sources.Upload is null && options is { NoiseStd: null, Model: null })
            return ChartOfSurvey(readings);

        var (field, fit) = FieldFit.Of(readings, options, cancellation);
        return new Chart(MapArea, readings, field) { Fit = fit };
    }

    /// <summary>The map of a survey's readings, as it was shown when the last was taken.</summary>
    private Chart ChartOfSurvey(IReadOnlyList<SurveyReading> readings) =>
        new(MapArea, readings, new RunningFit(site.Settings).After(readings));

    /// <param name="OnPlace">The readings in the installation's metres; null for an upload from some other place.</param>
    private sealed record Sources(byte[]? File, ReadingTable? Upload, List<SurveyReading>? OnPlace, EarlierSurvey? Earlier)
    {
        public IReadOnlyList<string> Warnings => Upload?.Warnings ?? [];
    }
}

/// <summary>A survey to compare a map with.</summary>
internal sealed record EarlierSurvey(string TaskId, IReadOnlyList<SurveyReading> Readings);
