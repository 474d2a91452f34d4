using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Mapping;

/// <summary>What a map is drawn on: an installation's place, or the bare rectangle around some uploaded readings.</summary>
internal sealed class Backdrop
{
    private const int CellsAcross = 64;

    private readonly Worksite? site;

    private Backdrop(Bounds bounds, Worksite? site, SurveyScene scene, Georeference georeference)
    {
        Bounds = bounds;
        this.site = site;
        Scene = scene;
        Georeference = georeference;
        CellM = bounds.LongerSide / CellsAcross;
        Cells = [.. bounds.Cells(CellM).Index().Where(cell => Covers(cell.Item))];
    }

    public Bounds Bounds { get; }

    public double CellM { get; }

    /// <summary>The cells that are on the map, each with its place among all those of <see cref="Bounds"/>.</summary>
    public (int Index, Vec2 AtM)[] Cells { get; }

    /// <summary>The drawing without any readings.</summary>
    public SurveyScene Scene { get; }

    public Georeference Georeference { get; }

    /// <summary>The only points at which a sample can be taken; null where it can be taken anywhere.</summary>
    public Vec2[]? SitesM => site?.Place is { IsOpen: false } place ? place.SitesM : null;

    public static Backdrop Of(Worksite site)
    {
        var place = site.Place;
        var scene = new SurveyScene
        {
            Unit = site.Settings.Unit,
            EntryM = place.EntryM,
            WaysM = Rounded(place.LinesM),
            SeamsM = Rounded(place.SeamsM),
            OutlinesM = Rounded(place.Floor?.RingsM ?? []),
        };
        return new Backdrop(place.Floor?.Bounds ?? place.Bounds.Widened(MarginM(site)), site, scene, place.Georeference);
    }

    public static Backdrop Around(IEnumerable<SurveyReading> readings, string unit, Georeference georeference)
    {
        var bounds = Bounds.Of(readings.Select(reading => reading.AtM));
        return new Backdrop(
            bounds.Widened(bounds.LongerSide > 1e-9 ? bounds.LongerSide / 40 : 1), null, new SurveyScene { Unit = unit }, georeference);
    }

    public bool Covers(Vec2 pointM) =>
        site is null || (site.Place.Floor?.Contains(pointM) ?? site.Place.VerticesNear(pointM, Math.Max(MarginM(site), CellM)).Count > 0);

    /// <summary>
    /// The background, and the level above which a peak is suspected. With no word of what is sought, that is whatever stands far out.
    /// </summary>
    public (double Background, double Level) Levels(IReadOnlyList<SurveyReading> readings, double noiseStd)
    {
        const double StdPerMedianDeviation = 1.4826, FarOut = 5;
        if (site is not null)
        {
            var background = Summits.Background(readings, site.Settings);
            return (background, background + site.Settings.Leak.LeastRise / 2);
        }

        var median = readings.Select(reading => reading.Value).Median();
        var spread = StdPerMedianDeviation * readings.Select(reading => Math.Abs(reading.Value - median)).Median();
        return (median, median + FarOut * Math.Max(spread, noiseStd));
    }

    private static double MarginM(Worksite site) => Math.Max(site.Settings.Leak.LargestSpreadM, site.Place.SpacingM);

    private static Vec2[][] Rounded(IEnumerable<Vec2[]> linesM) =>
        [.. linesM.Select(line => Array.ConvertAll(line, point => new Vec2(Math.Round(point.X, 3), Math.Round(point.Y, 3))))];
}
