using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Geometry;

/// <summary>The sky in cells of nearly equal area: rings of declination, each cut into as many nearly square cells as fit.</summary>
internal sealed class SkyGrid
{
    private readonly int rings;
    private readonly double heightDeg;

    // The cells of ring r are numbered from firstCell[r] up to firstCell[r + 1].
    private readonly int[] firstCell;

    public SkyGrid(double sizeDeg)
    {
        rings = (int)Math.Ceiling(180 / sizeDeg);
        heightDeg = 180.0 / rings;
        firstCell = new int[rings + 1];
        for (var ring = 0; ring < rings; ring++)
            firstCell[ring + 1] = firstCell[ring] + Math.Max(1, (int)Math.Round(360 * double.CosPi(DecOf(ring) / 180) / heightDeg));
    }

    public int CellOf(double raDeg, double decDeg)
    {
        var ring = RingOf(decDeg);
        var cells = CellsIn(ring);
        return firstCell[ring] + Math.Min(cells - 1, (int)(SkyVector.Wrap(raDeg) / 360 * cells));
    }

    /// <summary>Every cell that has a point within the circle, and some that are only near it.</summary>
    public IEnumerable<int> CellsWithin(double raDeg, double decDeg, double radiusDeg)
    {
        // The circle touches the meridians at sin(half width) = sin(radius) / cos(declination), unless it holds a pole.
        var holdsPole = Math.Abs(decDeg) + radiusDeg >= 90;
        var halfWidthTurns = holdsPole ? 0.5 : double.AsinPi(double.SinPi(radiusDeg / 180) / double.CosPi(decDeg / 180)) / 2;
        var middleTurns = SkyVector.Wrap(raDeg) / 360 + 1;
        for (var ring = RingOf(decDeg - radiusDeg); ring <= RingOf(decDeg + radiusDeg); ring++)
        {
            var cells = CellsIn(ring);
            var first = (int)((middleTurns - halfWidthTurns) * cells);
            var last = Math.Min(first + cells - 1, (int)((middleTurns + halfWidthTurns) * cells));
            for (var cell = first; cell <= last; cell++)
                yield return firstCell[ring] + cell % cells;
        }
    }

    /// <summary>A cell's outline, with no targets counted.</summary>
    public MapBin BoxOf(int cell)
    {
        var found = Array.BinarySearch(firstCell, cell);
        var ring = found >= 0 ? found : ~found - 1;
        var widthDeg = 360.0 / CellsIn(ring);
        return new MapBin((cell - firstCell[ring] + 0.5) * widthDeg, DecOf(ring), widthDeg, heightDeg, Targets: 0, Completed: 0);
    }

    private double DecOf(int ring) => (ring + 0.5) * heightDeg - 90;

    private int RingOf(double decDeg) => Math.Clamp((int)((decDeg + 90) / heightDeg), 0, rings - 1);

    private int CellsIn(int ring) => firstCell[ring + 1] - firstCell[ring];
}
