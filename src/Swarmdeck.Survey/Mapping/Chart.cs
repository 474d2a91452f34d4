using Swarmdeck.Contracts;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Mapping;

/// <summary>A fitted field on an area's cells, with its suspected leaks.</summary>
internal sealed class Chart
{
    /// <summary>Two maps differ clearly where they are this many standard deviations apart.</summary>
    private const double ClearChangeStds = 3;

    /// <summary>The narrowest colour scale, in standard deviations of noise. One that spanned less would make hot spots of it.</summary>
    private const double NarrowestScaleStds = 4;

    /// <summary>More dots would hide the map, and make every result large.</summary>
    private const int MostDrawn = 5000;

    private readonly Estimate[] estimates;

    /// <param name="field">Fitted to <paramref name="readings"/>, of which there is at least one.</param>
    public Chart(MapArea area, IReadOnlyList<SurveyReading> readings, IField field)
    {
        MapArea = area;
        Readings = readings;
        Field = field;
        estimates = field.Predict(Array.ConvertAll(area.Cells, cell => cell.AtM));
        var (columns, rows) = area.Bounds.CellCounts(area.CellM);
        var means = Array.ConvertAll(estimates, cell => cell.Mean);
        var stds = Array.ConvertAll(estimates, cell => cell.Std);

        var low = means.DefaultIfEmpty().Min();
        var high = means.DefaultIfEmpty().Max();
        var estimate = Layer(means, low, Math.Max(high, low + NarrowestScale));
        var uncertainty = Layer(stds, 0, stds.DefaultIfEmpty().Max());
        var stride = (readings.Count + MostDrawn - 1) / MostDrawn;
        Scene = area.Scene with
        {
            Readings = stride == 1 ? readings : [.. readings.Where((_, at) => at % stride == 0)],
            Leaks = LeakFinder.Find(field, readings, area),
            Map = new SurveyMap(area.Bounds.Low, area.CellM, columns, rows, estimate, uncertainty),
        };
    }

    public MapArea MapArea { get; }

    /// <summary>All of them, where the scene may have only some.</summary>
    public IReadOnlyList<SurveyReading> Readings { get; }

    public IField Field { get; }

    public SurveyScene Scene { get; }

    /// <summary>Where more is known of the fit than its field shows.</summary>
    public SurveyFit? Fit { get; init; }

    public IEnumerable<(Vec2 AtM, Estimate Estimate)> Cells => MapArea.Cells.Select(cell => cell.AtM).Zip(estimates);

    private double NarrowestScale => NarrowestScaleStds * Math.Sqrt(Field.Kernel.NoiseVariance);

    public SurveyResult ToResult() => new()
    {
        Samples = Readings.Count,
        Leaks = Scene.Leaks,
        Fit = Fit ?? FieldFit.Describe(Field),
        Scene = Scene,
    };

    /// <summary>This chart's result, with what has changed since an earlier chart on the same area.</summary>
    public SurveyResult ComparedWith(Chart earlier, string earlierId)
    {
        var changes = estimates.Zip(earlier.estimates, (now, then) => new Estimate(now.Mean - then.Mean, double.Hypot(now.Std, then.Std)))
            .ToList();
        var clear = changes.Count(change => Math.Abs(change.Mean) > ClearChangeStds * change.Std);
        var widest = changes.Select(change => Math.Abs(change.Mean)).Append(NarrowestScale).Max();
        var changeLayer = Layer([.. changes.Select(change => change.Mean)], -widest, widest);
        var found = Scene.Leaks.Select(leak => Change(leak, earlier.Suspects(leak) ? LeakHistory.Known : LeakHistory.New));
        var notFound = earlier.Scene.Leaks.Where(leak => !Suspects(leak)).Select(leak => Change(leak, LeakHistory.NotFound));
        return ToResult() with
        {
            Comparison = new SurveyComparison(earlierId, 100.0 * clear / Math.Max(1, changes.Count), [.. found, .. notFound]),
            Scene = Scene with { Map = Scene.Map! with { Change = changeLayer } },
        };

        LeakChange Change(SuspectedLeak leak, LeakHistory history) =>
            new(leak.AtM, history, earlier.Field.Means(leak.AtM)[0], Field.Means(leak.AtM)[0]);
    }

    private bool Suspects(SuspectedLeak leak) =>
        Scene.Leaks.Any(mine => mine.AtM.DistanceTo(leak.AtM) < mine.SemiMajorM + leak.SemiMajorM + MapArea.CellM);

    private SurveyLayer Layer(double[] values, double low, double high)
    {
        var (columns, rows) = MapArea.Bounds.CellCounts(MapArea.CellM);
        var levels = new byte[columns * rows];
        foreach (var (cell, value) in MapArea.Cells.Zip(values))
            levels[cell.Index] = (byte)(1 + (high > low ? Math.Round(254 * (value - low) / (high - low)) : 0));
        return new SurveyLayer(low, high, levels);
    }
}
