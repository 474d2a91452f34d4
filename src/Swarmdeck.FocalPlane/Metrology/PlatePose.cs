using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>
/// Where a flat plate lies before the camera: the paper's five parameters of misalignment, and the distance.
/// The plate is turned about z, then x, then y, and then moved.
/// </summary>
public readonly record struct PlatePose(
    double TiltXDeg, double TiltYDeg, double RotationDeg, double OffsetXMm, double OffsetYMm, double DistanceMm)
{
    internal const int Parameters = 6;

    /// <summary>A change of any parameter that is small enough to differentiate by and far above rounding.</summary>
    internal const double Nudge = 1e-5;

    /// <summary>Adds changes to the parameters, in the order declared.</summary>
    internal PlatePose Plus(ReadOnlySpan<double> change) => new(
        TiltXDeg + change[0], TiltYDeg + change[1], RotationDeg + change[2], OffsetXMm + change[3], OffsetYMm + change[4],
        DistanceMm + change[5]);

    /// <summary>Fills in the projections with one parameter after another nudged.</summary>
    internal void Nudged(Span<PlateProjection> projections)
    {
        Span<double> change = stackalloc double[Parameters];
        for (var parameter = 0; parameter < projections.Length; parameter++)
        {
            change.Clear();
            change[parameter] = Nudge;
            projections[parameter] = new PlateProjection(Plus(change));
        }
    }
}

/// <summary>The perspective map between a plate in one pose and the camera's rays.</summary>
internal readonly struct PlateProjection
{
    // A plate point (x, y) lies at x * a + y * b + t in the camera's frame.
    private readonly double ax, ay, az, bx, by, bz, tx, ty, tz;

    public PlateProjection(PlatePose pose)
    {
        var (cosX, sinX) = Vec2.FromDegrees(pose.TiltXDeg);
        var (cosY, sinY) = Vec2.FromDegrees(pose.TiltYDeg);
        var (cosZ, sinZ) = Vec2.FromDegrees(pose.RotationDeg);
        ax = cosY * cosZ + sinY * sinX * sinZ;
        ay = cosX * sinZ;
        az = cosY * sinX * sinZ - sinY * cosZ;
        bx = sinY * sinX * cosZ - cosY * sinZ;
        by = cosX * cosZ;
        bz = cosY * sinX * cosZ + sinY * sinZ;
        tx = pose.OffsetXMm;
        ty = pose.OffsetYMm;
        tz = pose.DistanceMm;
    }

    public Vec2 RayOf(Vec2 mm) => new Vec2(ax * mm.X + bx * mm.Y + tx, ay * mm.X + by * mm.Y + ty) / (az * mm.X + bz * mm.Y + tz);

    public Vec2 PlateMmOf(Vec2 ray)
    {
        var a = new Vec2(ax - az * ray.X, ay - az * ray.Y);
        var b = new Vec2(bx - bz * ray.X, by - bz * ray.Y);
        var t = new Vec2(tz * ray.X - tx, tz * ray.Y - ty);
        return new Vec2(t.Cross(b), a.Cross(t)) * (1 / a.Cross(b));
    }
}
