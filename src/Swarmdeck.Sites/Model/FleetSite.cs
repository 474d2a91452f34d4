using System.Collections.ObjectModel;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Model;

/// <summary>A site as it was drawn: a floor, lanes, or both, in metres. Every point is in the plane of its <see cref="Levels"/>.</summary>
public sealed record FleetSite(string Format)
{
    /// <summary>Beyond any map projection's coordinates, and near enough for a double to keep a millimetre.</summary>
    public const double FurthestM = 1e8;

    public const int LongestName = 100;

    public Levels Levels { get; init; } = Levels.None;

    public Floor? Floor { get; init; }

    public IReadOnlyList<Lane> Lanes { get; init; } = [];

    public IReadOnlyList<SitePlace> Places { get; init; } = [];

    /// <summary>The names that a route graph gives its nodes. Tasks may use them, and vehicles are told them.</summary>
    public IReadOnlyList<SitePlace> Junctions { get; init; } = [];

    /// <summary>For the simulator alone: what its robots will come across.</summary>
    public IReadOnlyList<Obstacle> HiddenObstacles { get; init; } = [];

    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    public IReadOnlyList<Door> Doors { get; init; } = [];

    public IReadOnlyList<Lift> Lifts { get; init; } = [];

    public IReadOnlyList<Block> Blocks { get; init; } = [];

    public string? MapId { get; init; }

    /// <summary>By junction.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<NodeTerms>> NodeTerms { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyList<NodeTerms>>.Empty;

    /// <summary>By place.</summary>
    public IReadOnlyDictionary<string, Station> Stations { get; init; } = ReadOnlyDictionary<string, Station>.Empty;

    /// <summary>What its reader had to say, and then whatever laid its lanes.</summary>
    public IReadOnlyList<SiteFinding> Findings { get; init; } = [];

    /// <summary>What is taken from the file that earlier releases left out or misread, each in a few words.</summary>
    public IReadOnlyCollection<string> NewlyRead { get; init; } = [];

    /// <summary>Reads the file as earlier releases did. Null unless that gave another floor, and so other built lanes.</summary>
    public Func<FleetSite>? ReadAsFormerly { get; init; }

    /// <summary>Why it could only be read as formerly. That will do for a stored site, which must start, and not for a new one.</summary>
    public InputException? Excused { get; init; }

    /// <param name="what">The points, as the error should name them.</param>
    public static void RequireOnEarth(IEnumerable<Vec2> pointsM, string what) =>
        Require.InRange(pointsM.Max(point => point.Length), 0, FurthestM, $"The distance of {what} from the origin");

    /// <summary>Makes one two-way lane of each pair of opposite ones, and drops repeats and lanes of no length.</summary>
    public static List<Lane> Merge(IEnumerable<Lane> lanes)
    {
        var merged = new List<Lane>();
        var indexByEnds = new Dictionary<(Vec2 From, Vec2 To), int>();
        var ids = new HashSet<string>();
        foreach (var lane in lanes)
        {
            var from = Roadmap.Key(lane.FromM);
            var to = Roadmap.Key(lane.ToM);
            if (from == to)
                continue;

            if (indexByEnds.TryGetValue((to, from), out var opposite))
            {
                merged[opposite] = Overlaid(merged[opposite], BackOf(lane), lane.Rules);
            }
            else if (indexByEnds.TryGetValue((from, to), out var same))
            {
                merged[same] = Overlaid(merged[same], lane.Rules, BackOf(lane));
            }
            else
            {
                var id = ids.Add(lane.Id) ? lane.Id : $"{lane.Id}~{merged.Count}";
                indexByEnds.Add((from, to), merged.Count);
                merged.Add(lane with { Id = id });
            }
        }
        return merged;
    }

    /// <summary>Null for a one-way lane.</summary>
    private static LaneRules? BackOf(Lane lane) => lane.OneWay ? null : lane.BackRules ?? lane.Rules;

    /// <summary>The lane with another that is drawn over it, which has null for a direction that it lacks.</summary>
    private static Lane Overlaid(Lane lane, LaneRules? forward, LaneRules? back)
    {
        var rules = forward is null ? lane.Rules : lane.Rules.And(forward);
        var backRules = BackOf(lane);
        if (back is not null)
            backRules = backRules?.And(back) ?? back;
        var backDiffers = backRules?.SaysTheSame(rules) == false;
        return lane with { OneWay = backRules is null, Rules = rules, BackRules = backDiffers ? backRules : null };
    }
}
