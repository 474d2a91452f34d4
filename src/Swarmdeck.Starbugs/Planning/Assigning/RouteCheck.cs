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
    // Each repair costs a whole plan, and an annealing that is short because it only mends travel.
    private const int MostRepairs = 4;
    private const int MovesPerBug = 1000;

    /// <summary>A bug that could not get to a site is next offered only those this much nearer to where it did get.</summary>
    private const double Retreat = 0.7;

    /// <summary>By bug that was stuck: the disc in which its next site must be.</summary>
    private readonly Dictionary<int, (Vec2 ReachedMm, double RadiusMm)> confined = [];

    /// <summary>By index in the request, the targets that a bug could not be routed to, and why.</summary>
    public Dictionary<int, string> Unroutable { get; } = [];

    /// <summary>The problem that ends in this seating, which is changed as far as it must be.</summary>
    public StarbugProblem Prove(Seating seating)
    {
        for (var repair = 0; ; repair++)
        {
            var problem = ToProblem(seating);
            var plan = Route(problem);
            var reasons = plan.Unrouted.ToDictionary(robot => robot.Id, robot => robot.Reason);
            var stuck = Enumerable.Range(0, map.Homes.Length).Where(bug => reasons.ContainsKey(map.Bugs[bug].Id)).ToList();
            var losesTargets = stuck.Exists(seating.HasTarget);
            foreach (var bug in stuck)
            {
                var robot = problem.Robots[bug];
                if (seating.HasTarget(bug))
                    Unroutable[seating.SiteUnder(bug).Target] = $"Robot {robot.Id} could not get there. {reasons[robot.Id]}";
                var reachedMm = FieldRouter.EndOf(plan.Tracks[bug]);
                confined[bug] = (reachedMm, Retreat * reachedMm.DistanceTo(robot.GoalMm));
                seating.Lift(bug);
                seating.Fixed[bug] = false;
            }

            if (!losesTargets || repair == MostRepairs || allowance.IsOverdue)
                return ParkWhereStuck(problem, stuck);
            Reseat(seating, allowance.Seed + repair);
        }
    }

    private Plan Route(StarbugProblem problem)
    {
        if (!map.Starts.Any(start => start.Disabled))
            problem = problem with { Robots = [.. problem.Robots.Select(robot => robot with { StartMm = robot.HomeMm })] };
        var firstCompletePlan = allowance.Remainder with { TimeLimit = TimeSpan.Zero };
        return StarbugPlanners.Named(null).Plan(problem, firstCompletePlan);
    }

    private void Reseat(Seating seating, int seed)
    {
        var annealer = new Annealer(map, seating, seed, IsBarred);
        annealer.Park();
        annealer.Fill(allowance);
        annealer.Anneal(MovesPerBug * map.Homes.Length, allowance, keepTargets: true);
        annealer.Park();
    }

    private StarbugProblem ParkWhereStuck(StarbugProblem problem, List<int> stuck)
    {
        var robots = problem.Robots.ToArray();
        foreach (var bug in stuck)
            robots[bug] = robots[bug] with { GoalMm = confined[bug].ReachedMm, TargetId = null };
        return problem with { Robots = robots };
    }

    private bool IsBarred(int bug, int site) =>
        confined.TryGetValue(bug, out var disc) && map.Sites[site].PlaceMm.DistanceTo(disc.ReachedMm) > disc.RadiusMm;

    private Vec2 GoalOf(Seating seating, int bug)
    {
        if (seating.SiteOf(bug) != Seating.None)
            return seating.SiteUnder(bug).PlaceMm;
        return confined.TryGetValue(bug, out var disc) ? disc.ReachedMm : map.Homes[bug];
    }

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
            GoalMm = GoalOf(seating, bug),
            TargetId = seating.HasTarget(bug) ? targets[seating.SiteUnder(bug).Target].Target.Id : null,
            Interchangeable = !home.IsGuide && !seating.Fixed[bug],
        })],
    };
}
