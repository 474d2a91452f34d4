using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>Which bug stands at which site, with the queries that keep it legal.</summary>
internal sealed class Seating
{
    public const int None = -1;

    /// <summary>On a plate that is very wide for its spacing, the cells grow instead, which bounds the memory.</summary>
    private const int MostColumns = 512;

    private readonly SiteMap map;
    private readonly int[] siteOf;
    private readonly Vec2[] places;
    private readonly int[] roleCounts = new int[Enum.GetValues<TargetRole>().Length];

    // A grid with cells a spacing wide and an empty border. Each cell's bugs form a linked list.
    private readonly int[] firstInCell;
    private readonly int[] nextInCell;
    private readonly int columns;
    private readonly double cellsPerMm;

    public Seating(SiteMap map)
    {
        this.map = map;
        siteOf = [.. Enumerable.Repeat(None, map.Homes.Length)];
        places = new Vec2[siteOf.Length];
        nextInCell = new int[siteOf.Length];
        Fixed = new bool[siteOf.Length];
        cellsPerMm = 1 / Math.Max(map.SpacingMm, 2 * map.Geometry.PlateRadiusMm / MostColumns);
        columns = (int)(2 * map.Geometry.PlateRadiusMm * cellsPerMm) + 3;
        firstInCell = [.. Enumerable.Repeat(None, columns * columns)];
    }

    /// <summary>The bugs that are not to be moved: disabled ones, and those that a file or a quota has bound to a target.</summary>
    public bool[] Fixed { get; }

    /// <summary>The sum of the weights of the sites taken.</summary>
    public double Weight { get; private set; }

    /// <summary>The sum of <see cref="SiteMap.Travel"/> over the bugs that are seated.</summary>
    public double Travel { get; private set; }

    public int SiteOf(int bug) => siteOf[bug];

    /// <summary>The site of a bug that is seated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Site SiteUnder(int bug) => ref map.Sites[siteOf[bug]];

    public bool HasTarget(int bug) => siteOf[bug] != None && SiteUnder(bug).IsTarget;

    public int CountOf(TargetRole role) => roleCounts[(int)role];

    public int FixedCountOf(TargetRole role) =>
        Enumerable.Range(0, Fixed.Length).Count(bug => Fixed[bug] && HasTarget(bug) && SiteUnder(bug).Role == role);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Seat(int bug, int site)
    {
        siteOf[bug] = site;
        places[bug] = map.Sites[site].PlaceMm;
        ref var first = ref firstInCell[CellOf(places[bug])];
        nextInCell[bug] = first;
        first = bug;
        AddToTotals(bug, site, sign: 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lift(int bug)
    {
        if (siteOf[bug] == None)
            return;
        ref var link = ref firstInCell[CellOf(places[bug])];
        while (link != bug)
            link = ref nextInCell[link];
        link = nextInCell[bug];
        AddToTotals(bug, siteOf[bug], sign: -1);
        siteOf[bug] = None;
    }

    /// <summary>
    /// Fills <paramref name="found"/> with bugs that stand too near a place, as far as it has room, and returns how many.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindCrowding(Vec2 place, Span<int> found)
    {
        var centre = CellOf(place);
        var limitMm2 = map.SpacingMm * map.SpacingMm;
        var count = 0;
        for (var row = centre - columns; row <= centre + columns; row += columns)
        {
            for (var cell = row - 1; cell <= row + 1; cell++)
            {
                for (var bug = firstInCell[cell]; bug != None; bug = nextInCell[bug])
                {
                    if ((places[bug] - place).LengthSquared >= limitMm2)
                        continue;
                    found[count] = bug;
                    count++;
                    if (count == found.Length)
                        return count;
                }
            }
        }

        return count;
    }

    /// <summary>A bug that stands too near a place, or <see cref="None"/>.</summary>
    public int Crowding(Vec2 place)
    {
        var bug = None;
        FindCrowding(place, new Span<int>(ref bug));
        return bug;
    }

    /// <summary>A bug whose umbilical this bug's would foul from a place, or <see cref="None"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fouling(int bug, Vec2 place)
    {
        var homes = map.Homes;
        var limitMm2 = map.UmbilicalMm * map.UmbilicalMm;

        // Neighbours come nearest first, and no umbilical from a home beyond this can reach this one.
        var meetingMm = place.DistanceTo(homes[bug]) + map.FarthestMm + map.UmbilicalMm;
        foreach (var other in map.Neighbours[bug])
        {
            var homesApart = homes[bug] - homes[other];
            if (homesApart.LengthSquared > meetingMm * meetingMm)
                break;
            var nearest = Clearance.Nearest(place - places[other], homesApart);
            if (nearest.LengthSquared < limitMm2 && siteOf[other] != None)
                return other;
        }

        return None;
    }

    public bool Fits(int bug, int site) => Crowding(map.Sites[site].PlaceMm) == None && Fouling(bug, map.Sites[site].PlaceMm) == None;

    public Seating Copy()
    {
        var copy = new Seating(map);
        Fixed.CopyTo(copy.Fixed, 0);
        for (var bug = 0; bug < siteOf.Length; bug++)
        {
            if (siteOf[bug] != None)
                copy.Seat(bug, siteOf[bug]);
        }

        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddToTotals(int bug, int site, int sign)
    {
        ref readonly var taken = ref map.Sites[site];
        Weight += sign * taken.Weight;
        Travel += sign * map.Travel(bug, site);
        roleCounts[(int)taken.Role] += taken.IsTarget ? sign : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CellOf(Vec2 place) => Column(place.Y) * columns + Column(place.X);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Column(double mm) => Math.Clamp((int)((mm + map.Geometry.PlateRadiusMm) * cellsPerMm) + 1, 1, columns - 2);
}
