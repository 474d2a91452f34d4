using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>A point of light in a camera image. (0, 0) is the centre of the first stored pixel.</summary>
/// <param name="Flux">Counts above the background.</param>
/// <param name="Saturated">Its top is clipped, so the flux is too low and the position less exact.</param>
/// <param name="Blended">It overlaps another spot, or is too long to be one.</param>
/// <param name="AtEdge">The edge of the image cuts it, which pulls the position inwards.</param>
public readonly record struct Spot(double XPx, double YPx, double Flux, bool Saturated = false, bool Blended = false, bool AtEdge = false)
{
    public Vec2 AtPx => new(XPx, YPx);
}
