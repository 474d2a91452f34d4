using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Control;

/// <summary>A map with its result.</summary>
internal sealed record Mapped(Chart Chart, SurveyResult Result)
{
    public static string Summary(SurveyResult result)
    {
        var leaks = result.Leaks.Count switch { 0 => "No leak is", 1 => "1 leak is", var count => $"{count} leaks are" };
        var searched = result.SearchedPercent is { } percent ? $", with {Math.Floor(percent)}% searched" : "";
        return $"{leaks} suspected from {result.Samples} {(result.Samples == 1 ? "reading" : "readings")}{searched}";
    }

    public void AttachTo(OpenTask task)
    {
        foreach (var (name, content) in MapExports.All(task.Info.Title, Chart, Result))
            task.Attach(name, content);
    }
}

/// <summary>Makes maps of stored and uploaded readings. It moves nothing, and may be used from any thread.</summary>
internal sealed class MapDesk(Worksite site, SurveyLog log)
{
    public Backdrop Backdrop { get; } = Backdrop.Of(site);

    /// <summary>Throws what <see cref="MapAsync"/> would, without the work.</summary>
    public async Task CheckAsync(MapRequest request, CancellationToken cancellation)
    {
        var table = request.Table();
        if (table is null || request.OnPlace)
            await ReadingsOnPlaceAsync(request, table, cancellation);
        if (request.CompareWith is { } earlier)
            await log.RequireAsync(earlier, "compareWith", cancellation);
    }

    public async Task<Mapped> MapAsync(MapRequest request, CancellationToken cancellation)
    {
        var table = request.Table();
        var options = new FitOptions { NoiseStd = request.NoiseStd };
        var readings = table is null || request.OnPlace ? await ReadingsOnPlaceAsync(request, table, cancellation) : null;
        var chart = readings is null ? new ReadingMap(table!, options, cancellation).Chart
            : table is null && request.NoiseStd is null ? ChartOf(readings)
            : new Chart(Backdrop, readings, KernelFit.Fit(readings, options, cancellation));
        var result = await ResultAsync(chart, request.CompareWith, cancellation);
        return new Mapped(chart, result with
        {
            Scene = result.Scene! with { NextM = NextPlaces.Choose(chart, request.Next, cancellation) },
            Warnings = table?.Warnings ?? [],
        });
    }

    /// <summary>The map of a survey's readings, as it was shown when the last was taken.</summary>
    public Chart ChartOf(IReadOnlyList<SurveyReading> readings) => new(Backdrop, readings, new RunningFit(site.Settings).After(readings));

    public async Task<SurveyResult> ResultAsync(Chart chart, string? compareWith, CancellationToken cancellation) => compareWith is null
        ? chart.ToResult()
        : chart.ComparedWith(ChartOf(await log.RequireAsync(compareWith, "compareWith", cancellation)), compareWith);

    private async Task<List<SurveyReading>> ReadingsOnPlaceAsync(MapRequest request, ReadingTable? table, CancellationToken cancellation)
    {
        if (table is null)
            return await log.RequireAsync(request.SurveyId!, "surveyId", cancellation);

        var readings = table.Readings.Select(reading => reading with { AtM = site.Place.Georeference.ToMetres(reading.AtM) }).ToList();
        var middleM = Vec2.Lerp(Backdrop.Bounds.Low, Backdrop.Bounds.High, 0.5);
        var reachM = Backdrop.Bounds.Size.Length;
        return readings.FindIndex(reading => reading.AtM.DistanceTo(middleM) > reachM) is >= 0 and var far
            ? throw new InputException($"The reading at {table.Readings[far].AtM} is far outside this installation's place. "
                + "Check its coordinates, or leave out onPlace.")
            : readings;
    }
}
