using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

/// <summary>The pinholes of DESI's fiducials in one real frame of its fibre view camera, from desimeter's test data.</summary>
internal sealed class DesiFrame(string csvPath)
{
    /// <summary>The sensor's size and about 158 microns of plate to a pixel. The distance is a guess that a polynomial absorbs.</summary>
    public static MetrologyCameraSpec Camera { get; } =
        new() { WidthPx = 6000, HeightPx = 6000, PixelPitchUm = 6, FocalLengthMm = 456, DistanceMm = 12_000 };

    public ILookup<string, GridDot> Fiducials { get; } = File.ReadLines(csvPath).Skip(1)
        .Select(line => line.Split(',')).Where(cells => cells[5].Length > 0)
        .ToLookup(cells => cells[3], cells => new GridDot(Pair(cells, 5), Pair(cells, 0)));

    public GridView View(string without = null) =>
        new([.. Fiducials.Where(pinholes => pinholes.Key != without).SelectMany(pinholes => pinholes)]);

    /// <summary>The RMS error of each fiducial's pinholes under a polynomial fitted to all the other fiducials.</summary>
    public double LeaveOneOutRmsUm(int degree) => 1000 * Math.Sqrt(Fiducials.SelectMany(pinholes =>
    {
        var calibration = CameraCalibrator.FitPolynomial(Camera, [View(without: pinholes.Key)], degree).Calibration;
        return pinholes.Select(dot => (calibration.PlateMmOf(dot.SeenPx) - dot.GridMm).LengthSquared);
    }).Average());

    private static Vec2 Pair(string[] cells, int first) =>
        new(double.Parse(cells[first], CultureInfo.InvariantCulture), double.Parse(cells[first + 1], CultureInfo.InvariantCulture));
}
