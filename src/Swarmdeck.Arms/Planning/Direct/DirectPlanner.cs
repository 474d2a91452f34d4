using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Goes from targets to targets: repairs the clashes, then straightens each path as far as its neighbours let it.</summary>
internal sealed class DirectPlanner : IPlanner<ArmProblem>
{
    public string Name => "best";

    public Plan Plan(ArmProblem problem, PlanningBudget budget)
    {
        var crowd = new Crowd(problem);
        var allowance = new Allowance(budget);
        var speed = (Joints)problem.Geometry.SpeedDegPerS;
        (int Left, double TickS) Score(Repair repair) =>
            (repair.Robots.Count(robot => robot.Excuse is not null), repair.Robots.Max(robot => robot.Path.ShortestTickS(speed)));
        Repair Attempt(IReadOnlyList<string?> excuses, int number, int patience)
        {
            var repair = new Repair(crowd, excuses, allowance, unchecked(budget.Seed + 7919 * number));
            repair.Run(patience);
            return repair;
        }

        Repair Better(Repair one, Repair other) => Score(other).CompareTo(Score(one)) < 0 ? other : one;

        var none = new string?[problem.Robots.Count];
        var best = Attempt(none, 0, 1);

        // The time was stretched for goals that were then given up, and the rest do not need it.
        if (best.Sacrifices > 0 && !allowance.IsOverdue)
            best = Better(best, Attempt([.. best.Robots.Select(robot => robot.Excuse)], 1, 1));

        var boundS = problem.Robots.Max(robot => robot.Disabled ? 0 : ((Joints)robot.StartDeg).TimeTo(robot.GoalDeg, speed));
        bool Unbeatable() => Score(best) is (0, var tickS) && tickS * JointPath.LastTick <= boundS * (1 + 1e-6);
        for (var number = 2; allowance.IsTimed && allowance.SpentShare < 1 && !Unbeatable(); number++)
            best = Better(best, Attempt(none, number, number));

        var trial = new JointPath();
        foreach (var robot in best.Robots.Where(robot => robot.Path.Count > 2))
        {
            allowance.ThrowIfCancelled();
            Straighten(robot, best.Search, trial);
        }

        var clocksPerTick = (long)Math.Max(1, Math.Ceiling(Score(best).TickS / ArmPlanners.ClockS - 1e-6));
        return new Plan([.. best.Robots.Select(robot => TrackOf(problem.Robots[robot.Index].Id, robot.Path, clocksPerTick))])
        {
            Method = Name,
            Unrouted = [.. best.Robots.Where(robot => robot.Path.End.TurnTo(robot.Goal) > ArmProblem.Slack / 2)
                .Select(robot => new UnroutedRobot(problem.Robots[robot.Index].Id, robot.Excuse ?? "It is disabled."))],
        };
    }

    /// <summary>Drops the knots that are not needed, and lets each of the others out towards the line between its two neighbours.</summary>
    private static void Straighten(Body robot, PathSearch search, JointPath trial)
    {
        var path = robot.Path;
        var proven = new JointPath();
        bool Take()
        {
            if (!search.IsClear(robot, trial))
                return false;
            path.CopyFrom(trial);
            return true;
        }

        proven.CopyFrom(path);
        trial.Straight(robot.Start, path.End);
        Take();
        for (var knot = path.Count - 2; knot > 0; knot--)
        {
            trial.CopyFrom(path);
            trial.RemoveAt(knot);
            var tick = path[knot].Tick;
            var slack = trial.At(path[knot].Tick);
            if (Take())
                continue;
            for (var share = 0.5; share > 0.1; share /= 2)
            {
                trial.CopyFrom(path);
                trial[knot] = new Knot(tick, Joints.Lerp(path[knot].Pose, slack, share));
                Take();
            }
        }

        if (Array.Exists(robot.Links, link => link.Pair.FindClash() is not null))
            path.CopyFrom(proven);
        robot.Resample();
    }

    private static Track TrackOf(string id, JointPath path, long clocksPerTick)
    {
        var count = path.Count;
        while (count > 1 && path[count - 1].Pose == path[count - 2].Pose)
            count--;
        return new Track(id, [.. Enumerable.Range(0, count)
            .Select(knot => path[knot].Pose.At(Math.Round(path[knot].Tick * clocksPerTick * ArmPlanners.ClockS, 4)))]);
    }
}
