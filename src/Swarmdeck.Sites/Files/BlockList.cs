using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>Gathers blocks from lanes as they are drawn, which may yet lose their ids by being merged with others.</summary>
internal sealed class BlockList
{
    private readonly OrderedDictionary<string, (List<Lane> Lanes, List<Vec2> PointsM)> members = [];

    public void Add(string block, Lane lane) => MembersOf(block).Lanes.Add(lane);

    public void Add(string block, Vec2 pointM) => MembersOf(block).PointsM.Add(pointM);

    /// <summary>The blocks, by the ids that their lanes have among these.</summary>
    public List<Block> Among(IReadOnlyList<Lane> merged)
    {
        var idByEnds = merged.ToDictionary(lane => EndsOf(lane.FromM, lane.ToM), lane => lane.Id);
        return [.. members.Select(block => new Block(block.Key, IdsOf(block.Value.Lanes), [.. block.Value.PointsM.Distinct()]))];

        string[] IdsOf(List<Lane> lanes) => [.. lanes.Select(IdOf).OfType<string>().Distinct()];

        string? IdOf(Lane lane) =>
            idByEnds.GetValueOrDefault(EndsOf(lane.FromM, lane.ToM)) ?? idByEnds.GetValueOrDefault(EndsOf(lane.ToM, lane.FromM));
    }

    private static (Vec2, Vec2) EndsOf(Vec2 from, Vec2 to) => (Roadmap.Key(from), Roadmap.Key(to));

    private (List<Lane> Lanes, List<Vec2> PointsM) MembersOf(string block)
    {
        members.TryAdd(block, ([], []));
        return members[block];
    }
}
