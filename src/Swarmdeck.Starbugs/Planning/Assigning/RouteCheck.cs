using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>
/// Proves a seating routable, and mends one that is not. A route from home can be walked backwards, so any two fields that pass
/// are joined, by way of home if not better. Disabled bugs may block the way home, so with those the route is from the starts.
/// </summary>
internal sealed class RouteCheck(SiteMap map, IReadOnlyList<PlateTarget> targets, Allowance allowance)
{
    private const int MostRepairs = 4;
    private const int MovesPerBug = 1000;

    // A bug that could not get to a site is next offered only those this much nearer to where it did get.
    private const double Retreat = 0.7;

    private readonly Dictionary<int, (Vec2 ReachedMm, double RadiusMm)> confined = [];

    /// <summary>By index in the request, the targets that a bug could not be routed to, and why.</summary>
    public Dictionary<int, string> Unroutable { get; } = [];

    /// <summary>The problem that ends in this seating, which is changed as far as it must be.</summary>
    public StarbugProblem Prove(Seating seating)
    {
        var fromHome = !map.Starts.Any(start => start.Disabled);
        for (var repair = 0; ; repair++)
        {
            var problem = ToProblem(seating);
            var trial = fromHome
                ? problem with { Robots = [.. problem.Robots.Select(robot => robot with { StartMm = robot.HomeMm })] }
                : problem;
            var plan = StarbugPlanners.Named(null).Plan(trial, allowance.Remainder with { TimeLimit = TimeSpan.Zero });
            var reasons = plan.Unrouted.ToDictionary(robot => robot.Id, robot => robot.Reason);
            var stuck = Enumerable.Range(0, map.Homes.Length).Where(bug => reasons.ContainsKey(map.Bugs[bug].Id)).ToList();
            var losesTargets = stuck.Exists(seating.HasTarget);
            foreach (var bug in stuck)
            {
                var id = map.Bugs[bug].Id;
                if (seating.HasTarget(bug))
                    Unroutable[map.Sites[seating.SiteOf(bug)].Target] = $"Robot {id} could not get there. {reasons[id]}";
                var reached = FieldRouter.EndOf(plan.Tracks[bug]);
                confined[bug] = (reached, Retreat * reached.DistanceTo(problem.Robots[bug].GoalMm));
                seating.Lift(bug);
                seating.Fixed[bug] = false;
            }

            if (!losesTargets || repair == MostRepairs || allowance.IsOverdue)
            {
                var robots = problem.Robots.ToArray();
                stuck.ForEach(bug => robots[bug] = robots[bug] with { GoalMm = confined[bug].ReachedMm, TargetId = null });
                return problem with { Robots = robots };
            }

            var annealer = new Annealer(map, seating, allowance.Seed + repair, IsBarred);
            annealer.Park();
            annealer.Fill(allowance);
            annealer.Anneal(MovesPerBug * map.Homes.Length, allowance, keepTargets: true);
            annealer.Park();
        }
    }

    private bool IsBarred(int bug, int site) =>
        confined.TryGetValue(bug, out var pen) && map.Sites[site].PlaceMm.DistanceTo(pen.ReachedMm) > pen.RadiusMm;

    private StarbugProblem ToProblem(Seating seating) => new()
    {
        Geometry = map.Geometry,
        Robots = [.. map.Bugs.Select((home, bug) => new ProblemRobot
        {
            Id = home.Id,
            HomeMm = home.HomeMm,
            Group = home.Group,
            StartMm = map.Starts[bug].PositionMm,
            StartHeadingDeg = map.Starts[bug].HeadingDeg,
            Disabled = map.Starts[bug].Disabled,
            GoalMm = seating.SiteOf(bug) != Seating.None ? map.Sites[seating.SiteOf(bug)].PlaceMm
                : confined.TryGetValue(bug, out var pen) ? pen.ReachedMm : home.HomeMm,
            TargetId = seating.HasTarget(bug) ? targets[map.Sites[seating.SiteOf(bug)].Target].Target.Id : null,
            Interchangeable = !home.IsGuide && !seating.Fixed[bug],
        })],
    };
}
