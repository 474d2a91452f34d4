using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>Some fields, and visits that have none, which can be worked on apart from all the others.</summary>
internal sealed record Patch(List<Tile> Tiles, List<int> Pool);

/// <summary>Cuts a tiling into patches, differently each time, so that no seam stays where it is.</summary>
internal sealed class Patches(SkyVector[] places, PlateRules rules, Random random)
{
    // A search looks through all of a patch's fields and all of its pool at each step, so these bound the cost of a step.
    private const int MostTiles = 110;
    private const int MostPooledPerFibre = 50;

    /// <summary>In plate radii. A narrower stack of fields is dealt out at random, as slivers of it would not fill a plate.</summary>
    private const double LeastWidth = 3;

    public List<Patch> Cut(IEnumerable<Tile> tiles, IEnumerable<int> pool)
    {
        Item[] items =
            [.. tiles.Select(tile => new Item(tile.Aim.Axis(), tile, 0)), .. pool.Select(one => new Item(places[one], null, one))];
        var patches = new List<Patch>();
        Cut(items, patches);
        return patches;
    }

    private void Cut(Span<Item> items, List<Patch> patches)
    {
        var tiles = 0;
        foreach (var item in items)
            tiles += item.Tile is null ? 0 : 1;

        if (tiles <= MostTiles && items.Length - tiles <= MostPooledPerFibre * rules.Capacity)
        {
            var all = items.ToArray();
            patches.Add(new Patch([.. all.Select(item => item.Tile).OfType<Tile>()], [.. all.Where(IsPooled).Select(item => item.Visit)]));
            return;
        }

        Order(items);
        var share = 0.35 + 0.3 * random.NextDouble();
        var cut = tiles > MostTiles ? AfterTiles(items, (int)(share * tiles)) : (int)(share * items.Length);
        Cut(items[..cut], patches);
        Cut(items[cut..], patches);

        static bool IsPooled(Item item) => item.Tile is null;
    }

    private static int AfterTiles(Span<Item> items, int tiles)
    {
        var cut = 0;
        for (; tiles > 0; cut++)
            tiles -= items[cut].Tile is null ? 0 : 1;
        return cut;
    }

    /// <summary>Sorts along the longest of a few random chords, which mostly cuts across a patch's length.</summary>
    private void Order(Span<Item> items)
    {
        const int Chords = 6;
        SkyVector longest = default;
        for (var chord = 0; chord < Chords; chord++)
        {
            var next = items[random.Next(items.Length)].Place - items[random.Next(items.Length)].Place;
            longest = next.Length > longest.Length ? next : longest;
        }

        if (double.RadiansToDegrees(longest.Length) < LeastWidth * rules.RadiusDeg)
        {
            random.Shuffle(items);
            return;
        }

        var keys = new double[items.Length];
        for (var i = 0; i < keys.Length; i++)
            keys[i] = items[i].Place.Dot(longest);
        keys.AsSpan().Sort(items);
    }

    /// <summary>A field, or else a pooled visit.</summary>
    private readonly record struct Item(SkyVector Place, Tile? Tile, int Visit);
}
