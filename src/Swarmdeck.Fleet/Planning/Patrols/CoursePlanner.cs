using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>Puts a patrol on the roadmap, so that the site's one traffic planner and its verifier look after it.</summary>
internal static class CoursePlanner
{
    /// <summary>A way that the roadmap has already will do, if it is no more than this much longer than a straight line.</summary>
    private const double StraightEnough = 1.03;

    /// <param name="request">As it is stored.</param>
    public static (Roadmap Map, Course Course) Plan(Roadmap known, PatrolShape shape, PatrolRequest request)
    {
        var map = known;
        var goals = new List<Goal>();

        // A row that ended on a lane close by would follow that lane, and miss its own strip.
        var leavesLanes = shape == PatrolShape.Sweep && map.Site.Floor is not null;
        foreach (var stage in request.Stages!)
        {
            var givenM = map.Site.Levels.ToPlane(stage.PointsM!, request.Level);
            var points = shape == PatrolShape.Sweep ? EndsOfPasses(map, givenM, request.SwathM) : givenM;
            foreach (var point in points)
            {
                Checkpoint.Pass();
                var joined = leavesLanes ? Spurs.Exactly(map, point) : Spurs.ForTask(map, point);
                var node = joined?.Node ?? map.Nearest(point);
                map = joined?.Map ?? map;
                if (leavesLanes && goals is [.., var last] && map.Admits(map.Between(last.Node, node)))
                    map = Join(map, known, last.Node, node);
                goals.Add(new Goal(node, stage.Capabilities));
            }
        }

        if (shape == PatrolShape.BackAndForth)
            goals.AddRange(Enumerable.Reverse(goals[1..^1]));
        return (map, new Course(goals, PatrolRules.Legs(shape, request, goals.Count), request.DwellS));
    }

    /// <summary>Adds a straight way between two nodes, which the caller knows to be free.</summary>
    /// <param name="known">An earlier roadmap whose ways are worked out already; working out those of each new one would be slow.</param>
    public static Roadmap Join(Roadmap map, Roadmap known, int from, int to)
    {
        var start = map.Points[from];
        var end = map.Points[to];
        var straightM = start.DistanceTo(end);
        var bothKnown = Math.Max(from, to) < known.Points.Count;
        if (from == to || (bothKnown && known.MetresTo(to)[from] <= StraightEnough * straightM))
            return map;

        // A way needs a node of its own, so that nodes which robots hold do not become near each other through it.
        Vec2[] corners = straightM < 2 * map.SeparationM ? [(start + end) / 2] : [];
        return map.WithWay(from, corners, to, oneWay: false);
    }

    private static IEnumerable<Vec2> EndsOfPasses(Roadmap map, IReadOnlyList<Vec2> cornersM, double swathM) =>
        Sweep.Over(map, cornersM, swathM).SelectMany(pass => new[] { pass.From, pass.To }.Distinct());
}
