using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model;

/// <summary>A straight way between two junctions, which an operator can close.</summary>
internal sealed record Lane(string Id, Vec2 FromM, Vec2 ToM, bool OneWay = false);

/// <summary>A site as it was drawn: a floor, lanes, or both, in metres.</summary>
internal sealed record FleetSite(string Format)
{
    public Floor? Floor { get; init; }

    public IReadOnlyList<Lane> Lanes { get; init; } = [];

    public IReadOnlyList<SitePlace> Places { get; init; } = [];

    /// <summary>The names that a route graph gives its nodes. Tasks may use them, and vehicles are told them.</summary>
    public IReadOnlyList<SitePlace> Junctions { get; init; } = [];

    /// <summary>For the simulator alone: what its robots will come across.</summary>
    public IReadOnlyList<Obstacle> HiddenObstacles { get; init; } = [];

    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    public string? MapId { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Makes one two-way lane of each pair of opposite ones, and drops repeats and lanes of no length.</summary>
    public static List<Lane> Merge(IEnumerable<Lane> lanes)
    {
        var merged = new List<Lane>();
        var known = new Dictionary<(Vec2, Vec2), int>();
        var ids = new HashSet<string>();
        foreach (var lane in lanes.Where(lane => Roadmap.Key(lane.FromM) != Roadmap.Key(lane.ToM)))
        {
            var from = Roadmap.Key(lane.FromM);
            var to = Roadmap.Key(lane.ToM);
            if (known.TryGetValue((to, from), out var twin) || (known.TryGetValue((from, to), out twin) && !lane.OneWay))
                merged[twin] = merged[twin] with { OneWay = false };
            else if (known.TryAdd((from, to), merged.Count))
                merged.Add(ids.Add(lane.Id) ? lane : lane with { Id = $"{lane.Id}~{merged.Count}" });
        }

        return merged;
    }
}
