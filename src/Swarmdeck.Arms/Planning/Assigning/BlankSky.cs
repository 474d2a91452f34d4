using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>The places where a fibre would see none of a field's sources.</summary>
internal sealed class BlankSky(IEnumerable<PlateTarget> targets, double clearanceMm)
{
    /// <summary>The clearance may be zero, but a grid's cells may not.</summary>
    private const double LeastCellMm = 0.01;

    private readonly PointGrid sources = new(
        targets.Where(target => target.Target.Role != TargetRole.Sky).Select(target => target.PositionMm),
        Math.Max(clearanceMm, LeastCellMm));

    public bool Holds(Vec2 fibreMm) => sources.Within(fibreMm, clearanceMm).Count == 0;
}
