using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>The places where a fibre would see none of a field's sources.</summary>
internal sealed class BlankSky(IEnumerable<PlateTarget> targets, double clearanceMm)
{
    private readonly PointGrid sources = new(
        targets.Where(target => target.Target.Role != TargetRole.Sky).Select(target => target.PositionMm), Math.Max(clearanceMm, 0.01));

    public bool Holds(Vec2 fibreMm) => sources.Within(fibreMm, clearanceMm).Count == 0;
}
