using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning.Timing;

namespace Swarmdeck.Starbugs.Planning.Tiered;

/// <summary>
/// The <c>tiered</c> method, after Lorente et al. (2016), section 4.5: bugs are routed one at a time, by simple vector, then traffic
/// lights, then cooperative A*. Where that deadlocks, it falls back on the paper's other two routes, to home and from home.
/// </summary>
internal sealed class TieredPlanner(double marginMm) : IPlanner<StarbugProblem>
{
    public string Name => "tiered";

    public Plan Plan(StarbugProblem problem, PlanningBudget budget)
    {
        var allowance = new Allowance(budget);
        var course = new Course(problem);
        var roster = new Roster(course);
        var ends = ChooseEnds(course, roster.Duties);
        var bound = Enumerable.Range(0, course.Count).Where(bug => roster.Duties[bug] == Duty.Arrive).ToList();

        // A margin that there is no room for must not cost a target.
        var best = default(Journey);
        var bestMissing = int.MaxValue;
        double[] margins = marginMm > 0 ? [marginMm, 0] : [0];
        var planners = margins.Select(margin => new JourneyPlanner(course, roster.Duties, margin, allowance));
        foreach (var journey in planners.SelectMany(planner => Journeys(course, planner, ends)))
        {
            var missing = bound.Count(bug => journey.Paths[bug][^1] != ends[bug]);
            if (missing < bestMissing)
            {
                best = journey;
                bestMissing = missing;
            }
            if (missing == 0)
                break;
        }

        var tracks = Timetable.WithBestTurns(course, best!.Paths).ToTracks(roster.Duties, marginMm);
        return roster.ToPlan(
            Name, [.. tracks.Zip(best.Tiers, (track, tier) => track with { Tier = JsonNamingPolicy.CamelCase.ConvertName($"{tier}") })]);
    }

    /// <summary>Ways to the goals, the most direct first.</summary>
    private static IEnumerable<Journey> Journeys(Course course, JourneyPlanner planner, Vec2[] ends)
    {
        yield return planner.Plan(course.Starts, ends, edgeForward: false);

        // Leaving a crowd is far easier than building one, so the route from home is planned from the field and walked backwards.
        if (Enumerable.Range(0, course.Count).All(bug => IsClear(course, bug, ends[bug], ends)))
        {
            var back = planner.PlanInStages(ends, course.Homes);
            var midway = back.Ends;
            var there = planner.PlanInStages(course.Starts, midway);
            yield return there.Then(there.Ends.SequenceEqual(midway) ? back.Reversed() : planner.PlanInStages(there.Ends, ends));
        }

        yield return planner.PlanInStages(course.Starts, ends);
    }

    /// <summary>Each bug's goal; for one that has lost its goal, the clear place nearest to its start.</summary>
    private static Vec2[] ChooseEnds(Course course, Duty[] duties)
    {
        const int Rings = 16;
        Vec2[] ends = [.. course.Goals.Select((goal, bug) => duties[bug] == Duty.Arrive ? goal : course.Starts[bug])];
        var offsets = Enumerable.Range(-Rings, 2 * Rings + 1)
            .SelectMany(x => Enumerable.Range(-Rings, 2 * Rings + 1).Select(y => new Vec2(x, y)))
            .Select(offset => offset * (course.Geometry.PatrolRadiusMm / Rings)).OrderBy(offset => offset.LengthSquared).ToList();
        foreach (var bug in Enumerable.Range(0, course.Count).Where(bug => duties[bug] == Duty.Yield))
        {
            var places = offsets.Select(offset => course.Starts[bug] + offset);
            ends[bug] = places.FirstOrDefault(place => IsClear(course, bug, place, ends), ends[bug]);
        }

        return ends;
    }

    private static bool IsClear(Course course, int bug, Vec2 place, Vec2[] others) =>
        course.CanStand(bug, place) && course.Neighbours[bug].All(other => course.Between(bug, other).Allows(place - others[other]));
}
