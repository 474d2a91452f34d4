using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning.Timing;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>
/// The <c>best</c> method: all paths are optimised together, as elastic bands in space and time.
/// <list type="number">
/// <item><see cref="WalkStraight"/>: if all bugs can walk straight and together, that is the plan.</item>
/// <item><see cref="Search"/>: otherwise the bands are laid and untangled, and where they jam, some bugs give up their goals.</item>
/// <item><see cref="Hasten"/>: the longest walks are squeezed shorter, for as long as that pays.</item>
/// </list>
/// </summary>
/// <remarks>
/// Each band is first laid from start to home to goal. As all bugs slide home together, each pair moves along the very segment that the
/// umbilical rule keeps clear. So bodies may overlap in that guess, but every band is on the right side of every other, and no search over
/// orders or sides is needed.
/// </remarks>
internal sealed class ElasticPlanner(double marginMm) : IPlanner<StarbugProblem>
{
    // The length of the longest first step, in spacings, and bounds on how many there are. More steps bend closer about an
    // obstacle, and cost time in proportion.
    private const double StepSpacings = 0.3;
    private const int LeastSteps = 16;
    private const int MostSteps = 256;

    /// <summary>Straight paths that keep this share of every clearance only brush, and can be pushed apart as they lie.</summary>
    private const double BrushingShare = 0.2;

    /// <summary>Plain straight walks are worth this share of the margin.</summary>
    private const double MarginForgone = 0.1;

    // Bands are tried taut first, for short paths, and then loose, which jams less.
    private const float Taut = 1;
    private const float Loose = 0.3f;

    /// <summary>For so many rounds a jam costs only one bug its goal; after that all in it, so that the search ends soon.</summary>
    private const int CarefulRounds = 10;

    private const int MostObstaclesNamed = 3;

    // Without a time limit the squeezing stops after this many rounds, or sooner if it stalls.
    private const int DefaultRounds = 6;

    // A round stalls if it gains less than this share of the cost. So many stalls in a row end the squeezing.
    private const double WorthwhileGain = 0.002;
    private const int MostStalls = 2;
    private const int MostStallsWhenTimed = 50;

    public string Name => "best";

    public Plan Plan(StarbugProblem problem, PlanningBudget budget)
    {
        var allowance = new Allowance(budget);
        var model = new RoutingModel(problem);
        var roster = new DutyRoster(model);
        var timetable = WalkStraight(model, roster.Duties) ?? Search(model, roster, allowance);
        return roster.ToPlan(Name, timetable.ToTracks(roster.Duties, marginMm));
    }

    private static Vec2 End(RoutingModel model, Duty[] duties, int bug) =>
        duties[bug] == Duty.Arrive ? model.Goals[bug] : model.Starts[bug];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool StraightPathsKeep(RoutingModel model, Duty[] duties, Func<int, int, Clearance> clearance)
    {
        for (var a = 0; a < model.Count; a++)
        {
            foreach (var b in model.Earlier(a))
            {
                var startsApart = model.Starts[a] - model.Starts[b];
                var endsApart = End(model, duties, a) - End(model, duties, b);
                if (!clearance(a, b).Allows(startsApart, endsApart))
                    return false;
            }
        }

        return true;
    }

    private static int StepsFor(RoutingModel model, Duty[] duties)
    {
        var furthestMm = 0.0;
        for (var bug = 0; bug < model.Count; bug++)
        {
            var home = model.Homes[bug];
            furthestMm = Math.Max(furthestMm, model.Starts[bug].DistanceTo(home));
            furthestMm = Math.Max(furthestMm, End(model, duties, bug).DistanceTo(home));
        }

        // Half of the steps go to home, and half from it.
        var steps = Math.Clamp(2 * furthestMm / model.Geometry.SpacingMm / StepSpacings, LeastSteps, MostSteps);
        return (int)Math.Ceiling(steps / Vec2Wide.Width) * Vec2Wide.Width;
    }

    /// <summary>In each jam, one bug gives up its goal. If it is still in trouble next time, it does not move at all.</summary>
    private static void ExcuseStuck(RoutingModel model, DutyRoster roster, List<(int A, int B)> clashes, bool everyOne)
    {
        var obstaclesOf = clashes
            .SelectMany(clash => new[] { (Bug: clash.A, Other: clash.B), (Bug: clash.B, Other: clash.A) })
            .Where(side => roster.Duties[side.Bug] != Duty.Stay)
            .ToLookup(side => side.Bug, side => side.Other);
        var idleThenMostTroubled = obstaclesOf
            .OrderByDescending(obstacles => roster.Duties[obstacles.Key] == Duty.Arrive && model.Robots[obstacles.Key].TargetId is null)
            .ThenByDescending(obstacles => obstacles.Count());

        var spared = new HashSet<int>();
        foreach (var obstacles in idleThenMostTroubled)
        {
            var bug = obstacles.Key;
            if (spared.Contains(bug) && !everyOne)
                continue;
            var duty = roster.Duties[bug] == Duty.Arrive ? Duty.Yield : Duty.Stay;
            roster.Excuse(bug, duty, $"No route was found past {DescribeObstacles(roster, bug, obstacles)}.");
            spared.UnionWith(model.Neighbours[bug]);
        }

        // With nobody to blame, the only plan known to be safe is the one in which nothing moves.
        if (obstaclesOf.Count == 0)
        {
            for (var bug = 0; bug < model.Count; bug++)
                roster.Excuse(bug, Duty.Stay, "No clear route was found.");
        }

        roster.ExcuseClashingGoals();
    }

    /// <summary>A bug is its own obstacle where it leaves its bounds.</summary>
    private static string DescribeObstacles(DutyRoster roster, int bug, IEnumerable<int> obstacles)
    {
        var others = obstacles.Distinct().Where(other => other != bug).Take(MostObstaclesNamed);
        return string.Join(" and ", others.Select(roster.Describe).DefaultIfEmpty("the edge of its reach"));
    }

    /// <summary>Two searches squeeze side by side, and after each round both carry on from the better.</summary>
    private static Timetable Hasten(BandSearch leader, BandSearch follower, Allowance allowance)
    {
        var mostRounds = allowance.IsTimed ? int.MaxValue : DefaultRounds;
        var mostStalls = allowance.IsTimed ? MostStallsWhenTimed : MostStalls;
        var stalls = 0;
        for (var round = 0; round < mostRounds && stalls < mostStalls && allowance.SpentShare < 1; round++)
        {
            var costBefore = leader.Cost;
            follower.Resume(leader);
            allowance.OnTwoCores(leader.Squeeze, follower.Squeeze);
            if (follower.Cost < leader.Cost)
                (leader, follower) = (follower, leader);
            var gained = leader.Cost < costBefore * (1 - WorthwhileGain);
            stalls = gained ? 0 : stalls + 1;
        }

        return leader.Best!;
    }

    private Timetable? WalkStraight(RoutingModel model, Duty[] duties)
    {
        if (!StraightPathsKeep(model, duties, WithMostOfMargin))
            return null;
        Vec2[][] paths = [.. model.Starts.Select((start, bug) => new[] { start, End(model, duties, bug) })];
        return Timetable.WithBestTurns(model, paths);

        Clearance WithMostOfMargin(int a, int b) => model.Between(a, b).AtLeast(model.Between(a, b, marginMm), marginMm * MarginForgone);
    }

    private Timetable Search(RoutingModel model, DutyRoster roster, Allowance allowance)
    {
        var duties = roster.Duties;
        var steps = StepsFor(model, duties);
        var search = new BandSearch(model, duties, steps, marginMm, allowance, allowance.Seed);

        // Short moves, as after a halt, need no detour by home if their straight paths only brush each other.
        var onlyBrush = StraightPathsKeep(model, duties, (a, b) => model.Between(a, b).Scaled(BrushingShare));
        var clear = (onlyBrush && search.Untangle(viaHome: false, Taut))
            || search.Untangle(viaHome: true, Taut)
            || search.Untangle(viaHome: true, Loose);

        // Every round takes a freedom from some bug, and a plan in which none moves is safe, so this ends.
        for (var round = 0; !clear; round++)
        {
            ExcuseStuck(model, roster, [.. search.Clashes()], everyOne: round >= CarefulRounds || allowance.IsOverdue);
            if (WalkStraight(model, duties) is { } straight)
                return straight;
            clear = search.Untangle(viaHome: true, Loose);
        }

        if (allowance.SpentShare >= 1)
            return search.Best!;
        var second = new BandSearch(model, duties, steps, marginMm, allowance, allowance.Seed + 1);
        return Hasten(search, second, allowance);
    }
}
