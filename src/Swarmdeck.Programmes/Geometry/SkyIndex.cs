using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Geometry;

/// <summary>Finds, among fixed directions, those near some place.</summary>
internal sealed class SkyIndex
{
    private readonly IReadOnlyList<SkyVector> places;
    private readonly SkyGrid grid;
    private readonly ILookup<int, int> inCell;

    /// <param name="usualRadiusDeg">About that of the queries.</param>
    public SkyIndex(IReadOnlyList<SkyVector> places, double usualRadiusDeg)
    {
        const double FinestDeg = 0.05;
        this.places = places;
        grid = new SkyGrid(Math.Clamp(usualRadiusDeg, FinestDeg, 90));
        inCell = Enumerable.Range(0, places.Count).ToLookup(CellOf);
    }

    /// <summary>Their places in the list.</summary>
    public IEnumerable<int> Within(SkyVector centre, double radiusDeg)
    {
        var (raDeg, decDeg) = centre.Angles;
        var leastCosine = double.CosPi(Math.Min(radiusDeg, 180) / 180);
        var near = grid.CellsWithin(raDeg, decDeg, radiusDeg).SelectMany(cell => inCell[cell]);
        return near.Where(index => places[index].Dot(centre) >= leastCosine);
    }

    private int CellOf(int index)
    {
        var (raDeg, decDeg) = places[index].Angles;
        return grid.CellOf(raDeg, decDeg);
    }
}
