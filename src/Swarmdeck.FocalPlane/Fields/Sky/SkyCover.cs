using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.FocalPlane.Fields.Sky;

/// <summary>
/// The part of the plate for which a field's file lists the sources. Unless the field states it, it is inferred: inside the outline of
/// those that it lists, and not in a hole among them.
/// </summary>
internal sealed class SkyCover
{
    /// <summary>In mean spacings. Among sources scattered at random, one place in 300,000 is this far from them all.</summary>
    private const double WidestGap = 2;

    /// <summary>
    /// Of the sources beyond the cut nothing was kept, so sky stays this far inside it: the clearance of a star of magnitude 3. A small
    /// field gives up only a quarter of its radius.
    /// </summary>
    private const double EdgeArcsec = 600;

    private readonly double radiusMm;
    private readonly ConvexHull? outline;
    private readonly PointGrid? sources;
    private readonly double widestGapMm;

    public SkyCover(List<Vec2> sourcesMm, Field field, FocalPlaneSpec spec)
    {
        var radiusArcsec = 3600 * Math.Min(field.RadiusDeg ?? 180, field.CoverageDeg ?? 180);
        radiusMm = (radiusArcsec - Math.Min(EdgeArcsec, radiusArcsec / 4)) / spec.Telescope.Optics.PlateScaleArcsecPerMm;
        AreaMm2 = Math.PI * Math.Pow(Math.Min(radiusMm, spec.PlateRadiusMm), 2);
        if (field.CoverageDeg is not null)
            return;

        outline = new ConvexHull(sourcesMm);
        AreaMm2 = Math.Min(AreaMm2, outline.Area);
        if (outline.Area <= 0)
            return;
        widestGapMm = WidestGap * Math.Sqrt(outline.Area / sourcesMm.Count);
        sources = new PointGrid(sourcesMm, widestGapMm);
    }

    /// <summary>At most this much of the plate is covered.</summary>
    public double AreaMm2 { get; }

    public bool Holds(Vec2 placeMm)
    {
        if (placeMm.Length >= radiusMm)
            return false;
        return outline is null || (outline.Holds(placeMm) && sources?.Within(placeMm, widestGapMm).Count > 0);
    }
}
