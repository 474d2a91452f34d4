using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields.Sky;

/// <summary>The places on the plate where a field's file covers the sky, and a fibre would see none of its sources.</summary>
public sealed class BlankSky
{
    /// <summary>Sources this far beyond the plate, in plate radii, can neither shine onto it nor tell of its cover.</summary>
    private const double FurthestSource = 1.5;

    /// <summary>The clearance may be zero, but a grid's cells may not.</summary>
    private const double LeastClearanceMm = 0.01;

    // Most changes of field never ask, so the work is put off until one does.
    private readonly Lazy<SkyCover> cover;
    private readonly Lazy<List<SourceClass>> classes;

    /// <param name="targets">All of the field's, with or without a claim to a fibre.</param>
    public BlankSky(IReadOnlyList<PlateTarget> targets, Field field, FocalPlaneSpec spec)
    {
        var sources = targets.Where(
            one => one.Target.Role != TargetRole.Sky && one.PositionMm.Length < FurthestSource * spec.PlateRadiusMm);
        cover = new(() => new SkyCover([.. sources.Select(source => source.PositionMm)], field, spec));
        classes = new(() => Classify(sources, spec));
        Caveat = field.CoverageDeg is not null
            ? null
            : "Blank sky is inferred: it is taken to lie among the file's targets and clear of them, though the file may not list every "
                + "source there. Give sky positions in the file, or coverageDeg if it is complete.";
    }

    /// <summary>What a user must know of any fibre that is called sky by this; null if the field states its cover.</summary>
    public string? Caveat { get; }

    internal double CoveredMm2 => cover.Value.AreaMm2;

    /// <summary>The radius of the Legacy Surveys' mask around a bright star: 10 arcmin at magnitude 3, and 21 arcsec at 13.</summary>
    public static double ClearanceArcsec(double? mag, double leastArcsec) =>
        mag is { } known ? Math.Max(leastArcsec, 1630 * Math.Pow(1.396, -known)) : leastArcsec;

    public bool Covers(Vec2 placeMm) => cover.Value.Holds(placeMm);

    /// <param name="margin">Multiplies every clearance.</param>
    public bool Holds(Vec2 placeMm, double margin = 1) =>
        Covers(placeMm) && classes.Value.TrueForAll(sources => sources.AreClearOf(placeMm, margin));

    /// <summary>Each class has clearances within a factor of two, so that a search among the faint ones stays small.</summary>
    private static List<SourceClass> Classify(IEnumerable<PlateTarget> sources, FocalPlaneSpec spec)
    {
        return [.. sources
            .Select(source => (source.PositionMm, ClearanceMm: ClearanceMm(source.Target)))
            .GroupBy(source => Math.ILogB(source.ClearanceMm))
            .Select(alike => new SourceClass([.. alike]))];

        double ClearanceMm(Target source) =>
            Math.Max(LeastClearanceMm, ClearanceArcsec(source.Mag, spec.SkyClearanceArcsec) / spec.Telescope.Optics.PlateScaleArcsecPerMm);
    }

    private sealed class SourceClass
    {
        private readonly (Vec2 PlaceMm, double ClearanceMm)[] sources;
        private readonly double widestMm;
        private readonly PointGrid grid;

        public SourceClass((Vec2 PlaceMm, double ClearanceMm)[] sources)
        {
            this.sources = sources;
            widestMm = sources.Max(source => source.ClearanceMm);
            grid = new PointGrid(sources.Select(source => source.PlaceMm), widestMm);
        }

        public bool AreClearOf(Vec2 placeMm, double margin) => grid.Within(placeMm, margin * widestMm)
            .TrueForAll(near => sources[near].PlaceMm.DistanceTo(placeMm) > margin * sources[near].ClearanceMm);
    }
}
