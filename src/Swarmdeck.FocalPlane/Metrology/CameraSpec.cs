using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>
/// A metrology camera as its drawings give it: only a starting point for calibration. The default size is TAIPAN's;
/// the rest are assumptions that put its plate on that sensor at 0.08 mm per pixel.
/// </summary>
public sealed record CameraSpec
{
    /// <summary>The share of the sensor's short side that <see cref="Covering"/> leaves for misalignment.</summary>
    private const double Margin = 0.016;

    public int WidthPx { get; init; } = 6576;

    public int HeightPx { get; init; } = 4384;

    public double PixelPitchUm { get; init; } = 5.5;

    public double FocalLengthMm { get; init; } = 100;

    /// <summary>From the lens to the plate.</summary>
    public double DistanceMm { get; init; } = 1455;

    /// <summary>How far the plate's +x is turned from the sensor's, to within a few degrees.</summary>
    public double RollDeg { get; init; }

    internal double FocalLengthPx => 1000 * FocalLengthMm / PixelPitchUm;

    internal double PlateUmPerPx => 1000 * DistanceMm / FocalLengthPx;

    internal Vec2 CentrePx => new((WidthPx - 1) / 2.0, (HeightPx - 1) / 2.0);

    /// <summary>This camera, with a shorter lens if it needs one to see every light.</summary>
    public CameraSpec Covering(IEnumerable<Vec2> lightsMm)
    {
        var halfSensorMm = (1 - Margin) * Math.Min(WidthPx, HeightPx) * PixelPitchUm / 2000;
        return this with { FocalLengthMm = Math.Min(FocalLengthMm, halfSensorMm * DistanceMm / lightsMm.Max(light => light.Length)) };
    }
}
