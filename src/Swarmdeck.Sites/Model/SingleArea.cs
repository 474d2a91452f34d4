using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Model;

/// <summary>Nodes of which only one robot at a time may hold any: those of a lift, or of a single-vehicle block.</summary>
/// <param name="Name">For people: "the lift east".</param>
public sealed record SingleArea(string Name, int[] Nodes)
{
    /// <summary>Each is near all the others, so the work of planning grows with the square.</summary>
    private const int MostNodes = 2000;

    public static List<SingleArea> AllOf(Roadmap map)
    {
        List<SingleArea> areas = [.. map.Passages.LiftNodes.Select(lift => new SingleArea($"{lift.Key}", lift.Value))];
        if (map.Site.Blocks.Count == 0)
            return areas;

        var laneLinks = map.Links.Where(link => link.Lane is not null).ToList();
        var linksByLane = laneLinks.ToLookup(link => link.Lane!.Id);
        var linksByCurve = laneLinks.ToLookup(link => link.Lane!.PieceOf);
        var nodesByPoint = laneLinks.SelectMany(link => new[] { link.From, link.To }).ToLookup(node => Roadmap.Key(map.Points[node]));
        foreach (var block in map.Site.Blocks)
        {
            var links = block.LaneIds.SelectMany(id => linksByLane[id].Concat(linksByCurve[id])).Distinct();
            areas.Add(Of(block, [.. links], [.. block.PointsM.SelectMany(point => nodesByPoint[Roadmap.Key(point)])]));
        }
        return areas;
    }

    /// <param name="nodes">Those at the block's points.</param>
    private static SingleArea Of(Block block, List<Link> links, HashSet<int> nodes)
    {
        var name = $"the block {Notes.OneLine(block.Id)}";
        foreach (var lane in links.GroupBy(link => link.Lane!.PieceOf ?? link.Lane.Id))
        {
            var ends = lane.SelectMany(link => new[] { link.From, link.To });
            nodes.UnionWith(ends.CountBy(node => node).Where(node => node.Value > 1).Select(node => node.Key));
        }

        // A lane of one step has no node between its ends, but a robot that is on it holds both.
        foreach (var link in links.Where(link => !nodes.Contains(link.From) && !nodes.Contains(link.To)))
            nodes.Add(link.From);

        if (nodes.Count > MostNodes)
            throw new InputTooLargeException($"The lanes of {name} are longer than the limit of {MostNodes} robot lengths.");
        return new SingleArea(name, [.. nodes]);
    }
}
