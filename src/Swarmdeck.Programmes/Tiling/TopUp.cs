using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>Finds room for pooled visits in fields that are proved already, and that so must keep their aim and their own visits.</summary>
internal sealed class TopUp(Layout layout, Random random)
{
    /// <summary>Some offers will be refused, so this many times what is lacking is offered.</summary>
    private const int Excess = 3;

    /// <summary>Each visit is offered to each field at most once.</summary>
    private readonly HashSet<(Aim Aim, int Visit)> offered = [];

    /// <summary>The tiles that gain most, each with its place in the list. No visit is offered to two.</summary>
    public List<(int Index, Tile Tile)> Fuller(IReadOnlyList<Tile> tiles, int lacking)
    {
        var pool = layout.Pool();
        var index = new SkyIndex(pool.ConvertAll(visit => layout.Places[visit]), layout.Rules.RadiusDeg);
        var seating = new Seating(new Plate(layout.Rules), default);
        var taken = new HashSet<int>();
        var fuller = new List<(int Index, Tile Tile, List<int> Gained)>();
        int[] order = [.. Enumerable.Range(0, tiles.Count)];
        random.Shuffle(order);
        foreach (var at in order)
        {
            var tile = tiles[at];
            seating.Reset(tile.Aim);
            foreach (var (visit, robot) in tile.Visits.Zip(tile.Robots))
                seating.TryAdd(visit, layout.Places[visit], robot);

            var near = index.Within(tile.Aim.Axis(), layout.Rules.RadiusDeg).Select(place => pool[place]);
            var gained = near.Where(visit => IsOnOffer(tile, visit) && seating.TryAdd(visit, layout.Places[visit])).ToList();
            taken.UnionWith(gained);
            if (gained.Count > 0)
                fuller.Add((at, Tile.Of(seating), gained));
        }

        var wanted = Excess * lacking;
        var chosen = new List<(int, Tile)>();
        foreach (var (at, tile, gained) in fuller.OrderByDescending(one => one.Gained.Count).TakeWhile(_ => wanted > 0))
        {
            wanted -= gained.Count;
            offered.UnionWith(gained.Select(visit => (tile.Aim, visit)));
            chosen.Add((at, tile));
        }

        return chosen;

        bool IsOnOffer(Tile tile, int visit) => !taken.Contains(visit) && !offered.Contains((tile.Aim, visit));
    }
}
