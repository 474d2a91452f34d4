using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning.Timing;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>The <c>best</c> method: all paths are optimised together, as elastic bands in space and time.</summary>
internal sealed class ElasticPlanner(double marginMm) : IPlanner<StarbugProblem>
{
    private const double StepSpacings = 0.3;
    private const int LeastSteps = 16;
    private const int MostSteps = 256;
    private const double Brushing = 0.2;

    // Plain straight walks are worth this share of the margin.
    private const double Forgone = 0.1;
    private const float Loose = 0.3f;
    private const int CarefulRounds = 10;

    // Without a time limit the squeezing stops after this many rounds, or sooner if it stalls.
    private const int DefaultRounds = 6;
    private const double WorthwhileGain = 0.002;

    public string Name => "best";

    public Plan Plan(StarbugProblem problem, PlanningBudget budget)
    {
        var allowance = new Allowance(budget);
        var course = new Course(problem);
        var roster = new Roster(course);
        var timetable = WalkStraight(course, roster.Duties) ?? Search(course, roster, allowance);
        return roster.ToPlan(Name, timetable.ToTracks(roster.Duties, marginMm));
    }

    private static Vec2 End(Course course, Duty[] duties, int bug) => duties[bug] == Duty.Arrive ? course.Goals[bug] : course.Starts[bug];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool StraightPathsKeep(Course course, Duty[] duties, Func<int, int, Clearance> clearance)
    {
        for (var a = 0; a < course.Count; a++)
        {
            foreach (var b in course.Earlier(a))
            {
                if (!clearance(a, b).Allows(course.Starts[a] - course.Starts[b], End(course, duties, a) - End(course, duties, b)))
                    return false;
            }
        }

        return true;
    }

    private static int StepsFor(Course course, Duty[] duties)
    {
        var longestMm = Enumerable.Range(0, course.Count)
            .Max(bug => Math.Max(course.Starts[bug].DistanceTo(course.Homes[bug]), End(course, duties, bug).DistanceTo(course.Homes[bug])));
        var steps = Math.Clamp(2 * longestMm / course.Geometry.SpacingMm / StepSpacings, LeastSteps, MostSteps);
        return (int)Math.Ceiling(steps / Lanes.Width) * Lanes.Width;
    }

    /// <summary>Of each knot of clashes, one bug gives up its goal. If it is still in trouble next time, it does not move at all.</summary>
    private static void ExcuseStuck(Course course, Roster roster, List<(int A, int B)> clashes, bool everyOne)
    {
        var trouble = clashes.SelectMany(clash => new[] { (Bug: clash.A, Other: clash.B), (Bug: clash.B, Other: clash.A) })
            .Where(side => roster.Duties[side.Bug] != Duty.Stay).ToLookup(side => side.Bug, side => side.Other);
        var spared = new HashSet<int>();
        var idleFirst =
            trouble.OrderByDescending(others => roster.Duties[others.Key] == Duty.Arrive && course.Robots[others.Key].TargetId is null);
        foreach (var others in idleFirst.ThenByDescending(others => others.Count()))
        {
            var bug = others.Key;
            if (spared.Contains(bug) && !everyOne)
                continue;
            var obstacles = others.Distinct().Where(other => other != bug).Take(3).Select(roster.Describe)
                .DefaultIfEmpty("the edge of its reach");
            var duty = roster.Duties[bug] == Duty.Arrive ? Duty.Yield : Duty.Stay;
            roster.Excuse(bug, duty, $"No route was found past {string.Join(" and ", obstacles)}.");
            spared.UnionWith(course.Neighbours[bug]);
        }

        // With nobody to blame, the only plan known to be safe is the one in which nothing moves.
        for (var bug = 0; bug < course.Count && trouble.Count == 0; bug++)
            roster.Excuse(bug, Duty.Stay, "No clear route was found.");
        roster.ExcuseClashingGoals();
    }

    /// <summary>Two searches squeeze side by side, and after each round both carry on from the better.</summary>
    private static Timetable Hasten(BandSearch leader, BandSearch follower, Allowance allowance)
    {
        var (mostRounds, patience) = allowance.IsTimed ? (int.MaxValue, 50) : (DefaultRounds, 2);
        for (int round = 0, stalled = 0; round < mostRounds && stalled < patience && allowance.SpentShare < 1; round++)
        {
            var before = leader.Cost;
            follower.Resume(leader);
            allowance.OnTwoCores(leader.Squeeze, follower.Squeeze);
            (leader, follower) = follower.Cost < leader.Cost ? (follower, leader) : (leader, follower);
            stalled = leader.Cost < before * (1 - WorthwhileGain) ? 0 : stalled + 1;
        }

        return leader.Best!;
    }

    private Timetable? WalkStraight(Course course, Duty[] duties)
    {
        if (!StraightPathsKeep(course, duties, (a, b) => course.Between(a, b).AtLeast(course.Between(a, b, marginMm), marginMm * Forgone)))
            return null;
        return Timetable.WithBestTurns(course, [.. course.Starts.Select((start, bug) => new[] { start, End(course, duties, bug) })]);
    }

    private Timetable Search(Course course, Roster roster, Allowance allowance)
    {
        var duties = roster.Duties;
        var steps = StepsFor(course, roster.Duties);
        var search = new BandSearch(course, duties, steps, marginMm, allowance, allowance.Seed);

        // Short moves, as after a halt, need no detour by home if their straight paths only brush each other.
        var clear = StraightPathsKeep(course, duties, (a, b) => course.Between(a, b).Scaled(Brushing))
            && search.Untangle(viaHome: false, 1);
        clear = clear || search.Untangle(viaHome: true, 1);

        // Every round takes a freedom from some bug, and a plan in which none moves is safe, so this ends.
        for (var round = 0; !clear && !search.Untangle(viaHome: true, Loose); round++)
        {
            ExcuseStuck(course, roster, [.. search.Clashes()], everyOne: round >= CarefulRounds || allowance.IsOverdue);
            if (WalkStraight(course, duties) is { } straight)
                return straight;
        }

        return allowance.SpentShare >= 1
            ? search.Best!
            : Hasten(search, new BandSearch(course, duties, steps, marginMm, allowance, allowance.Seed + 1), allowance);
    }
}
