using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>How far bugs really walk in each square of the plate, against what their personalities predict.</summary>
internal sealed class DustMap
{
    public const double CellMm = 12;

    /// <summary>A cell where bugs make less than this share of their speed is dusty. Nearer 1, noise would pass for dust.</summary>
    private const double DustyBelow = 0.87;

    /// <summary>A cell is judged once it has been walked over this far.</summary>
    private const double LeastWalkedMm = 8;

    /// <summary>Older walking fades over this distance, so that a cleaned plate comes to look clean.</summary>
    private const double MemoryMm = 150;

    private readonly Dictionary<(int Column, int Row), (double WalkedMm, double Speed)> cells = [];

    public DustMap(PlateWear? stored = null)
    {
        foreach (var cell in stored?.Cells ?? [])
            cells[KeyOf(cell.CentreMm)] = (LeastWalkedMm, cell.SpeedPercent / 100);
    }

    /// <summary>The share of its usual speed that a bug makes here: 1 unless the place is known to be dusty.</summary>
    public double SpeedAt(Vec2 placeMm) =>
        cells.GetValueOrDefault(KeyOf(placeMm)) is { WalkedMm: >= LeastWalkedMm, Speed: < DustyBelow } cell ? cell.Speed : 1;

    public void Add(Vec2 placeMm, double predictedMm, double speed)
    {
        var (walkedMm, mean) = cells.GetValueOrDefault(KeyOf(placeMm));
        walkedMm = Math.Min(walkedMm + predictedMm, MemoryMm);
        cells[KeyOf(placeMm)] = (walkedMm, mean + (speed - mean) * predictedMm / walkedMm);
    }

    public IReadOnlyList<PlateCell> Describe() =>
    [
        .. from cell in cells
           where cell.Value.WalkedMm >= LeastWalkedMm
           orderby cell.Key
           let centreMm = new Vec2(cell.Key.Column, cell.Key.Row) * CellMm
           select new PlateCell(centreMm, Math.Round(100 * cell.Value.Speed, 1), cell.Value.Speed < DustyBelow),
    ];

    private static (int, int) KeyOf(Vec2 placeMm) => ((int)Math.Round(placeMm.X / CellMm), (int)Math.Round(placeMm.Y / CellMm));
}
