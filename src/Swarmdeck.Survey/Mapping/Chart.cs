using Swarmdeck.Contracts;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Mapping;

/// <summary>A fitted field on a backdrop's cells, with its suspected leaks.</summary>
internal sealed class Chart
{
    private const double ClearChangeStds = 3;

    private readonly Estimate[] estimates;

    /// <param name="field">Fitted to <paramref name="readings"/>, of which there is at least one.</param>
    public Chart(Backdrop backdrop, IReadOnlyList<SurveyReading> readings, GaussianProcess field)
    {
        Backdrop = backdrop;
        Field = field;
        estimates = field.Predict(Array.ConvertAll(backdrop.Cells, cell => cell.AtM));
        var (columns, rows) = backdrop.Bounds.CellCounts(backdrop.CellM);
        var means = Array.ConvertAll(estimates, cell => cell.Mean);
        var stds = Array.ConvertAll(estimates, cell => cell.Std);

        // A scale that spanned only the noise would make hot spots of it.
        var low = means.DefaultIfEmpty().Min();
        var high = means.DefaultIfEmpty().Max();
        var estimate = Layer(means, low, Math.Max(high, low + 4 * Math.Sqrt(field.Kernel.NoiseVariance)));
        Scene = backdrop.Scene with
        {
            Readings = readings,
            Leaks = LeakFinder.Find(field, readings, backdrop),
            Map = new SurveyMap(backdrop.Bounds.Low, backdrop.CellM, columns, rows, estimate, Layer(stds, 0, stds.DefaultIfEmpty().Max())),
        };
    }

    public Backdrop Backdrop { get; }

    public GaussianProcess Field { get; }

    public SurveyScene Scene { get; }

    public IEnumerable<(Vec2 AtM, Estimate Estimate)> Cells => Backdrop.Cells.Select(cell => cell.AtM).Zip(estimates);

    public SurveyResult ToResult() => new()
    {
        Samples = Scene.Readings.Count,
        Leaks = Scene.Leaks,
        Fit = Describe(Field),
        Scene = Scene,
    };

    public static SurveyFit Describe(GaussianProcess field) =>
        new(field.Kernel.LengthScale, Math.Sqrt(field.Kernel.SignalVariance), Math.Sqrt(field.Kernel.NoiseVariance), field.LogLikelihood);

    /// <summary>This chart's result, with what has changed since an earlier chart on the same backdrop.</summary>
    public SurveyResult ComparedWith(Chart earlier, string earlierId)
    {
        var changes = estimates.Zip(earlier.estimates, (now, then) => new Estimate(now.Mean - then.Mean, double.Hypot(now.Std, then.Std)))
            .ToList();
        var clear = changes.Count(change => Math.Abs(change.Mean) > ClearChangeStds * change.Std);
        var widest = changes.Select(change => Math.Abs(change.Mean)).Append(4 * Math.Sqrt(Field.Kernel.NoiseVariance)).Max();
        var leaks = Scene.Leaks.Select(leak => Change(leak, earlier.Suspects(leak) ? LeakHistory.Known : LeakHistory.New))
            .Concat(earlier.Scene.Leaks.Where(leak => !Suspects(leak)).Select(leak => Change(leak, LeakHistory.NotFound)));
        return ToResult() with
        {
            Comparison = new SurveyComparison(earlierId, 100.0 * clear / Math.Max(1, changes.Count), [.. leaks]),
            Scene = Scene with { Map = Scene.Map! with { Change = Layer([.. changes.Select(change => change.Mean)], -widest, widest) } },
        };

        LeakChange Change(SuspectedLeak leak, LeakHistory history) =>
            new(leak.AtM, history, earlier.Field.Means(leak.AtM)[0], Field.Means(leak.AtM)[0]);
    }

    private bool Suspects(SuspectedLeak leak) =>
        Scene.Leaks.Any(mine => mine.AtM.DistanceTo(leak.AtM) < mine.SemiMajorM + leak.SemiMajorM + Backdrop.CellM);

    private SurveyLayer Layer(double[] values, double low, double high)
    {
        var (columns, rows) = Backdrop.Bounds.CellCounts(Backdrop.CellM);
        var levels = new byte[columns * rows];
        foreach (var (cell, value) in Backdrop.Cells.Zip(values))
            levels[cell.Index] = (byte)(1 + (high > low ? Math.Round(254 * (value - low) / (high - low)) : 0));
        return new SurveyLayer(low, high, levels);
    }
}
