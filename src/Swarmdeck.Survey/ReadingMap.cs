using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey;

/// <summary>A field fitted to a user's own readings. Each method gives a whole file, in the readings' own coordinates.</summary>
public sealed class ReadingMap
{
    /// <summary>Between looks at the cancellation. A local field looks by itself, and is quickest with all its points at once.</summary>
    private const int PointsAtOnce = 1024;

    private readonly ReadingTable table;
    private readonly Georeference georeference;
    private readonly IField field;
    private readonly Lazy<Chart> chart;
    private readonly CancellationToken cancellation;

    public ReadingMap(ReadingTable table, FitOptions options, CancellationToken cancellation = default)
    {
        options.Check();
        this.table = table;
        georeference = table.Georeference;
        this.cancellation = cancellation;
        var readings = table.Readings.Select(reading => reading with { AtM = georeference.ToMetres(reading.AtM) }).ToList();
        (field, Fit) = FieldFit.Of(readings, options, cancellation);
        chart = new Lazy<Chart>(() => new Chart(MapArea.Around(readings, table.Unit, georeference), readings, field) { Fit = Fit });
    }

    public SurveyFit Fit { get; }

    internal Chart Chart => chart.Value;

    /// <summary>CSV of <c>x,y,mean,std</c> at some points, in their order.</summary>
    public byte[] CsvAt(IReadOnlyList<Vec2> points)
    {
        var batches = points.Chunk(field is LocalField ? int.MaxValue : PointsAtOnce);
        return MapExports.Estimates(batches.SelectMany(some =>
        {
            cancellation.ThrowIfCancellationRequested();
            return some.Zip(field.Predict(Array.ConvertAll(some, georeference.ToMetres)));
        }));
    }

    /// <summary>The centres of a grid of cells over the readings.</summary>
    public IReadOnlyList<Vec2> Grid() => [.. Chart.MapArea.Cells.Select(cell => georeference.FromMetres(cell.AtM))];

    /// <summary>Where to sample next, best first.</summary>
    public IReadOnlyList<Vec2> Next(int count) => [.. ResultWith(count).Scene!.NextM.Select(georeference.FromMetres)];

    /// <summary>The suspected leaks, the next places to sample and the readings.</summary>
    public byte[] GeoJson(int next) => MapExports.GeoJson(ResultWith(next).Scene! with { Readings = Chart.Readings }, georeference);

    public byte[] Report(string title, int next) => PrintedReport.Write(title, ResultWith(next), georeference);

    private SurveyResult ResultWith(int next)
    {
        Require.InRange(next, 0, SurveyMapRequest.MostNext, "next");
        var nextM = NextPlaces.Choose(Chart, next, cancellation);
        return Chart.ToResult() with { Scene = Chart.Scene with { NextM = nextM }, Warnings = table.Warnings };
    }
}
