using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Geometry;

/// <summary>Where a field is centred, and how it is turned.</summary>
/// <param name="PositionAngleDeg">The direction of the plate's +y, east of north.</param>
internal readonly record struct Aim(double RaDeg, double DecDeg, double PositionAngleDeg)
{
    /// <summary>A third of an arcsecond is finer than any choice of centre matters, and reads well.</summary>
    private const int Digits = 4;

    public static Aim At(SkyVector centre, double positionAngleDeg)
    {
        var (raDeg, decDeg) = centre.Angles;
        return new Aim(Math.Round(raDeg, Digits) % 360, Math.Round(decDeg, Digits), positionAngleDeg);
    }

    public SkyVector Axis() => SkyVector.Towards(RaDeg, DecDeg);

    /// <summary>Moved by a small angle in a random direction, and so across RA 0 or a pole too.</summary>
    public Aim Nudged(double angleDeg, Random random)
    {
        var step = Vec2.FromDegrees(360 * random.NextDouble()) * double.DegreesToRadians(angleDeg);
        return At(Axis() + SkyVector.EastAt(RaDeg) * step.X + SkyVector.NorthAt(RaDeg, DecDeg) * step.Y, PositionAngleDeg);
    }
}
