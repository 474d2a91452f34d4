using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>Fixed lights at known places on the plate.</summary>
public static class Fiducials
{
    private const int Count = 17;

    // Clear of a body whose centre stands on the plate's rim.
    private const double BeyondRimMm = 6;

    /// <summary>
    /// Seventeen fiducials round a plate. The number is TAIPAN's and the places are an assumption: unevenly spaced, so that
    /// no turned or mirrored copy of the ring matches it.
    /// </summary>
    public static IReadOnlyList<Vec2> Ring(double plateRadiusMm) =>
        [.. Enumerable.Range(0, Count).Select(k => Vec2.FromDegrees(AngleDeg(k)) * (plateRadiusMm + BeyondRimMm))];

    // Each is moved on by up to 0.4 of the even spacing, by a quadratic residue.
    private static double AngleDeg(int k) => 360.0 / Count * (k + 0.4 * (k * k % Count) / Count);
}
