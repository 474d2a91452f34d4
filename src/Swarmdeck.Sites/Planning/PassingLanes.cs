using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>
/// Where the floor is wide, lays a lane on each side of a built one, so that robots keep right and meet without waiting. The lane
/// in the middle stays as it was, with its id and its nodes, so whatever was stored about it still holds.
/// </summary>
/// <remarks>
/// A passing lane has a node abreast of each of the middle's, and leaves and joins that on the diagonal. So it takes no more steps, and
/// the planner can prefer it at no cost.
/// </remarks>
public static class PassingLanes
{
    /// <summary>
    /// How far to the side, in separations, the best first: clear of a robot in the middle, or only of one on the other side. Both have
    /// a little to spare for rounding.
    /// </summary>
    private static readonly double[] Offsets = [1.02, 0.51];

    /// <summary>The nodes next to the diagonals are near the middle, so a shorter lane would have no place to pass.</summary>
    private const int FewestNodes = 3;

    /// <summary>A long lane can be left and joined this many steps apart, so that a robot that stands on it can be passed.</summary>
    private const int StepsBetweenCrossovers = 8;

    public static Roadmap AddTo(Roadmap map)
    {
        if (map.Site.Floor is null)
            return map;

        var points = new List<Vec2>();
        var links = new List<Link>();
        foreach (var lane in map.Links.Where(link => link.Lane is { Passing: true, OneWay: false }).GroupBy(link => link.Lane!))
        {
            List<int> middle = [lane.First().From, .. lane.Select(link => link.To)];
            foreach (var (nodes, sideM) in WideStretches(map, middle))
            {
                AddSide(map, lane.Key, nodes, sideM, points, links);
                AddSide(map, lane.Key, [.. Enumerable.Reverse(nodes)], -sideM, points, links);
            }
        }
        return points.Count == 0 || map.Points.Count + points.Count > Roadmap.MostNodes ? map : map.WithMore(points, links);
    }

    /// <summary>Runs of the middle's nodes, each with the way from them to the right-hand lane, at the offset that serves most.</summary>
    private static IEnumerable<(List<int> Nodes, Vec2 SideM)> WideStretches(Roadmap map, List<int> middle)
    {
        if (middle.Count < FewestNodes + 2)
            return [];

        var along = map.Points[middle[^1]] - map.Points[middle[0]];
        var rightM = new Vec2(along.Y, -along.X) * (map.SeparationM / along.Length);
        var best = Offsets
            .Select(offset => (SideM: rightM * offset, Runs: RunsWithRoom(map, middle, rightM * offset)))
            .MaxBy(choice => choice.Runs.Sum(run => run.Count));
        return best.Runs.Select(run => (run, best.SideM));
    }

    /// <summary>Each run has the two nodes at which the passing lanes leave and join as its ends.</summary>
    private static List<List<int>> RunsWithRoom(Roadmap map, List<int> middle, Vec2 sideM)
    {
        var runs = new List<List<int>>();
        var first = 0;
        for (var index = 1; index < middle.Count; index++)
        {
            if (index < middle.Count - 1 && HasRoom(index))
                continue;
            if (index - first > FewestNodes)
                runs.Add(middle[first..(index + 1)]);
            first = index;
        }
        return runs;

        bool HasRoom(int index)
        {
            var here = map.Points[middle[index]];
            var before = map.Points[middle[index - 1]];
            var after = map.Points[middle[index + 1]];
            return new[] { sideM, -sideM }.All(side =>
                map.Admits(new Segment(before, here + side))
                && map.Admits(new Segment(here + side, after))
                && (index == first + 1 || map.Admits(new Segment(before + side, here + side))));
        }
    }

    private static void AddSide(Roadmap map, Lane lane, List<int> middle, Vec2 sideM, List<Vec2> points, List<Link> links)
    {
        var last = middle[0];
        for (var index = 1; index < middle.Count - 1; index++)
        {
            var node = map.Points.Count + points.Count;
            points.Add(map.Points[middle[index]] + sideM);
            Join(last, node);
            if (index % StepsBetweenCrossovers == 0 && index + FewestNodes < middle.Count)
            {
                Join(last, middle[index]);
                Join(middle[index - 1], node);
            }
            last = node;
        }
        Join(last, middle[^1]);

        void Join(int from, int to) => links.Add(new Link(from, to, OneWay: true, lane) { IsPassing = true });
    }
}
