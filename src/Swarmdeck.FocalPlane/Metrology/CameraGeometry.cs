using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>What follows from a camera's drawings.</summary>
public static class CameraGeometry
{
    /// <summary>The share of the sensor's short side that is left for misalignment.</summary>
    private const double MarginShare = 0.016;

    /// <summary>This camera, with a shorter lens if it needs one to see every light.</summary>
    public static MetrologyCameraSpec Covering(this MetrologyCameraSpec camera, IEnumerable<Vec2> lightsMm)
    {
        var halfSensorMm = (1 - MarginShare) * Math.Min(camera.WidthPx, camera.HeightPx) * camera.PixelPitchUm / 2000;
        var longestLensMm = halfSensorMm * camera.DistanceMm / lightsMm.Max(light => light.Length);
        return camera with { FocalLengthMm = Math.Min(camera.FocalLengthMm, longestLensMm) };
    }

    extension(MetrologyCameraSpec camera)
    {
        internal double FocalLengthPx => 1000 * camera.FocalLengthMm / camera.PixelPitchUm;

        internal double PlateUmPerPx => 1000 * camera.DistanceMm / camera.FocalLengthPx;

        internal Vec2 CentrePx => new((camera.WidthPx - 1) / 2.0, (camera.HeightPx - 1) / 2.0);
    }
}
