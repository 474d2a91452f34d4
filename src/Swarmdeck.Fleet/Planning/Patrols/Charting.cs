using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>Puts a patrol on the roadmap, so that the site's one traffic planner and its verifier look after it.</summary>
internal static class Charting
{
    /// <summary>A way that the roadmap has already will do, if it is no more than this much longer than a straight line.</summary>
    private const double StraightEnough = 1.03;

    /// <param name="request">As <see cref="PatrolTypes.Checked"/> leaves it.</param>
    public static (Roadmap Map, Course Course) Chart(Roadmap map, string type, PatrolRequest request)
    {
        var known = map;
        var goals = new List<Goal>();
        var leavesLanes = type == PatrolTypes.Coverage && map.Site.Floor is not null;
        foreach (var stage in request.Stages!)
        {
            var points = type == PatrolTypes.Coverage
                ? Sweep.Over(map, stage.PointsM!, request.SwathM).SelectMany(pass => new[] { pass.From, pass.To }.Distinct())
                : stage.PointsM!;
            foreach (var point in points)
            {
                // A row that ended on a lane close by would follow that lane, and miss its own strip.
                (map, var node) = (leavesLanes ? Spurs.Exactly(map, point) : Spurs.ForTask(map, point)) ?? (map, map.Nearest(point));
                if (leavesLanes && goals is [.., var last] && map.Admits(map.Between(last.Node, node)))
                    map = Join(map, known, last.Node, node);
                goals.Add(new Goal(node, stage.Capabilities));
            }
        }

        if (type == PatrolTypes.Sentry)
            goals.AddRange(goals[1..^1].AsEnumerable().Reverse());
        return (map, new Course(goals, PatrolTypes.Legs(type, request, goals.Count), request.DwellS));
    }

    /// <summary>Adds a straight way between two nodes, which the caller knows to be free.</summary>
    /// <param name="known">An earlier roadmap whose ways are worked out already; working out those of each new one would be slow.</param>
    public static Roadmap Join(Roadmap map, Roadmap known, int from, int to)
    {
        var start = map.Points[from];
        var end = map.Points[to];
        if (from == to || (Math.Max(from, to) < known.Points.Count && known.MetresTo(to)[from] <= StraightEnough * start.DistanceTo(end)))
            return map;

        // A way needs a node of its own, so that nodes which robots hold do not become near each other through it.
        return map.WithWay(from, start.DistanceTo(end) < 2 * map.SeparationM ? [(start + end) / 2] : [], to, oneWay: false);
    }
}
