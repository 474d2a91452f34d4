using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Goes from targets to targets: repairs the clashes, then straightens each path as far as its neighbours let it.</summary>
/// <remarks>
/// Paths begin straight, or folded if more than a fifth of the robots would clash. With a time limit it tries again more patiently, and
/// keeps the best. Times are whole half-milliseconds, so a plan is uploaded as it was verified.
/// </remarks>
internal sealed class DirectPlanner : IPlanner<ArmProblem>
{
    /// <summary>A prime, so that the attempts of nearby seeds do not repeat each other.</summary>
    private const int SeedStride = 7919;

    /// <summary>A knot that cannot be dropped is let out by each of these shares of the way in turn, wherever that is clear.</summary>
    private static readonly double[] EasingShares = [0.5, 0.25, 0.125];

    public string Name => "best";

    public Plan Plan(ArmProblem problem, PlanningBudget budget)
    {
        var crowd = new Crowd(problem);
        var allowance = new Allowance(budget);
        var best = BestRepair(crowd, allowance, budget.Seed);
        foreach (var robot in best.Robots.Where(robot => robot.Sketch.Count > 2))
        {
            allowance.ThrowIfCancelled();
            Straighten(robot, best.Search);
        }

        return ToPlan(problem, best);
    }

    /// <summary>One attempt, and under a time limit ever more patient ones, until the time is spent or none could be better.</summary>
    private static ClashRepair BestRepair(Crowd crowd, Allowance allowance, int seed)
    {
        var noExcuses = new string?[crowd.Problem.Robots.Count];
        var best = Attempt(noExcuses, number: 0, patience: 1);

        // The time was stretched for goals that were then given up, and the rest do not need it.
        if (best.Sacrifices > 0 && !allowance.IsOverdue)
        {
            string?[] excuses = [.. best.Robots.Select(robot => robot.Excuse)];
            best = Better(best, Attempt(excuses, number: 1, patience: 1));
        }

        for (var number = 2; allowance.IsTimed && allowance.SpentShare < 1 && !best.IsUnbeatable; number++)
            best = Better(best, Attempt(noExcuses, number, patience: number));
        return best;

        ClashRepair Attempt(IReadOnlyList<string?> excuses, int number, int patience)
        {
            var repair = new ClashRepair(crowd, excuses, allowance, unchecked(seed + SeedStride * number));
            repair.Run(patience);
            return repair;
        }
    }

    /// <summary>The one that brings more robots in, then the quicker, then the first.</summary>
    private static ClashRepair Better(ClashRepair first, ClashRepair second)
    {
        if (first.Excused != second.Excused)
            return second.Excused < first.Excused ? second : first;
        return second.ShortestTickS < first.ShortestTickS ? second : first;
    }

    /// <summary>Drops the knots that are not needed, and lets each of the others out towards the line between its two neighbours.</summary>
    private static void Straighten(Body robot, PathSearch search)
    {
        var path = robot.Sketch;
        var proven = new JointPath();
        proven.CopyFrom(path);

        var trial = new JointPath();
        trial.Straight(robot.Start, path.End, path[path.Count - 1].Tick);
        TakeTrialIfClear();
        for (var knot = path.Count - 2; knot > 0; knot--)
        {
            var tick = path[knot].Tick;
            trial.CopyFrom(path);
            trial.RemoveAt(knot);
            var onLine = trial.At(tick);
            if (TakeTrialIfClear())
                continue;
            foreach (var share in EasingShares)
            {
                trial.CopyFrom(path);
                trial[knot] = new Knot(tick, Joints.Lerp(path[knot].Pose, onLine, share));
                TakeTrialIfClear();
            }
        }

        // The trials were checked only at the ticks.
        robot.Redraw();
        if (Array.Exists(robot.Links, link => link.Pair.FindClash() is not null))
        {
            path.CopyFrom(proven);
            robot.Redraw();
        }

        bool TakeTrialIfClear()
        {
            if (!search.IsClear(robot, trial))
                return false;
            path.CopyFrom(trial);
            return true;
        }
    }

    private static Track TrackOf(string id, JointPath path, long clocksPerTick)
    {
        // A robot that has come to rest needs no more points.
        var count = path.Count;
        while (count > 1 && path[count - 1].Pose == path[count - 2].Pose)
            count--;

        var points = new double[count][];
        for (var knot = 0; knot < count; knot++)
            points[knot] = path[knot].Pose.At(ArmPlanners.Seconds(path[knot].Tick * clocksPerTick));

        return new Track(id, points);
    }

    private Plan ToPlan(ArmProblem problem, ClashRepair repair)
    {
        var clocksPerTick = (long)Math.Max(1, Math.Ceiling(repair.ShortestTickS / ArmPlanners.ClockS - ClashRepair.Rounding));
        var tracks = new List<Track>();
        var unrouted = new List<UnroutedRobot>();
        foreach (var robot in repair.Robots)
        {
            var id = problem.Robots[robot.Index].Id;
            tracks.Add(TrackOf(id, robot.Path, clocksPerTick));
            if (robot.Path.End.TurnTo(robot.Goal) > ArmProblem.Slack / 2)
                unrouted.Add(new UnroutedRobot(id, robot.Excuse ?? "It is disabled."));
        }

        return new Plan(Pacing.WithinAcceleration(tracks, clocksPerTick, problem.Geometry)) { Method = Name, Unrouted = unrouted };
    }
}
