using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Mapping;

/// <summary>What a map is drawn on: an installation's place, or the bare rectangle around some uploaded readings.</summary>
internal sealed class MapArea
{
    /// <summary>A map goes out with every scene, so this trades its detail against its size.</summary>
    private const int CellsAcross = 64;

    /// <summary>The margin round uploaded readings, in parts of their extent.</summary>
    private const int MarginParts = 40;

    /// <summary>For a normal distribution, the standard deviation over the median absolute deviation.</summary>
    private const double StdPerMedianDeviation = 1.4826;

    /// <summary>With no word of what is sought, a peak is suspected this many standard deviations above the median.</summary>
    private const double FarOutStds = 5;

    private readonly Worksite? site;

    private MapArea(Bounds bounds, Worksite? site, SurveyScene scene, Georeference georeference)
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

    /// <summary>Whether it is an installation's place, whose settings say what is sought.</summary>
    public bool IsPlace => site is not null;

    /// <summary>The only points at which a sample can be taken; null where it can be taken anywhere.</summary>
    public Vec2[]? SitesM => site?.Place is { IsOpen: false } place ? place.SitesM : null;

    public static MapArea Of(Worksite site)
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
        return new MapArea(place.Floor?.Bounds ?? place.Bounds.Widened(MarginM(site)), site, scene, place.Georeference);
    }

    public static MapArea Around(IEnumerable<SurveyReading> readings, string unit, Georeference georeference)
    {
        var bounds = Bounds.Of(readings.Select(reading => reading.AtM));
        var marginM = bounds.LongerSide > 1e-9 ? bounds.LongerSide / MarginParts : 1;
        return new MapArea(bounds.Widened(marginM), site: null, new SurveyScene { Unit = unit }, georeference);
    }

    /// <summary>A place with no floor is mapped along its lines.</summary>
    public bool Covers(Vec2 pointM)
    {
        if (site is null)
            return true;
        if (site.Place.Floor is { } floor)
            return floor.Contains(pointM);
        return site.Place.VerticesNear(pointM, Math.Max(MarginM(site), CellM)).Count > 0;
    }

    /// <summary>With no word of what is sought, a peak is suspected if it stands far out.</summary>
    public Levels LevelsOf(IReadOnlyList<SurveyReading> readings, double noiseStd)
    {
        if (site is not null)
        {
            var baseline = new Baseline(readings, site.Settings, noiseStd);
            return new Levels(baseline.At, baseline.NoiseStd, baseline.SuspectRise, baseline.FirmRise);
        }

        var median = readings.Select(reading => reading.Value).Median();
        var spread = StdPerMedianDeviation * readings.Select(reading => Math.Abs(reading.Value - median)).Median();
        return new Levels(_ => median, noiseStd, FarOutStds * Math.Max(spread, noiseStd), FirmRise: 0);
    }

    private static double MarginM(Worksite site) => Math.Max(site.Settings.Leak.WorkingSpreadM(), site.Place.SpacingM);

    private static Vec2[][] Rounded(IEnumerable<Vec2[]> linesM) =>
        [.. linesM.Select(line => Array.ConvertAll(line, point => new Vec2(Math.Round(point.X, 3), Math.Round(point.Y, 3))))];
}
