using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>One round of offering the targets that a plan has lost to other bugs, which take them if idle, or trade their own.</summary>
internal sealed class TargetExchange
{
    private readonly RoutingModel model;
    private readonly ProblemRobot[] robots;
    private readonly HashSet<(int Giver, int Taker)> tried;

    /// <summary>A bug takes part in one exchange a round.</summary>
    private readonly HashSet<int> involved = [];

    private TargetExchange(StarbugProblem problem, HashSet<(int Giver, int Taker)> tried)
    {
        model = new RoutingModel(problem);
        robots = [.. problem.Robots];
        this.tried = tried;
    }

    /// <summary>The problem with each lost target given to its likeliest untried taker, or null if there is none.</summary>
    /// <param name="tried">The exchanges of earlier rounds, to which those of this one are added.</param>
    public static StarbugProblem? Propose(StarbugProblem problem, Plan plan, List<int> lost, HashSet<(int Giver, int Taker)> tried)
    {
        var givers = lost.FindAll(bug => problem.Robots[bug].Interchangeable);
        if (givers.Count == 0)
            return null;

        var exchange = new TargetExchange(problem, tried);
        foreach (var giver in givers)
            exchange.Offer(giver, FieldRouter.EndOf(plan.Tracks[giver]));
        return exchange.involved.Count == 0 ? null : problem with { Robots = exchange.robots };
    }

    /// <param name="reachedMm">Where the plan leaves the giver, and where it parks if it gets no target in return.</param>
    private void Offer(int giver, Vec2 reachedMm)
    {
        if (involved.Contains(giver))
            return;
        var offered = robots[giver];
        var taker = model.Neighbours[giver].Where(other => CanTrade(giver, other)).OrderBy(TravelMm2).FirstOrDefault(-1);
        if (taker < 0)
            return;

        tried.Add((giver, taker));
        involved.UnionWith([giver, taker]);
        robots[giver] = offered with { GoalMm = GoalInReturn(taker), TargetId = robots[taker].TargetId };
        robots[taker] = robots[taker] with { GoalMm = offered.GoalMm, TargetId = offered.TargetId };

        Vec2 GoalInReturn(int other) => robots[other].TargetId is null ? reachedMm : robots[other].GoalMm;

        double TravelMm2(int other) =>
            (offered.GoalMm - robots[other].HomeMm).LengthSquared + (GoalInReturn(other) - reachedMm).LengthSquared;
    }

    private bool CanTrade(int giver, int taker)
    {
        var isFree = robots[taker] is { Interchangeable: true, Disabled: false } && !involved.Contains(taker);
        if (!isFree || tried.Contains((giver, taker)) || !CanEnd(taker, robots[giver].GoalMm, partner: giver))
            return false;
        if (robots[taker].TargetId is null)
            return true;
        return !robots[giver].Disabled && CanEnd(giver, robots[taker].GoalMm, partner: taker);
    }

    /// <summary>Idle bugs make way, so only those that have targets or cannot move count against a goal.</summary>
    private bool CanEnd(int bug, Vec2 goalMm, int partner)
    {
        if (!model.CanStand(bug, goalMm))
            return false;
        foreach (var other in model.Neighbours[bug])
        {
            var robot = robots[other];
            if (other == partner || robot is { TargetId: null, Disabled: false })
                continue;
            var endMm = robot.Disabled ? robot.StartMm : robot.GoalMm;
            if (!model.Between(bug, other).Allows(goalMm - endMm))
                return false;
        }

        return true;
    }
}
