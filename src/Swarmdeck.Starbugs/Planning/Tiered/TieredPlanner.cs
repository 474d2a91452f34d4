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
/// <remarks>
/// Where the paper is silent: those whose straight paths meet the fewest others go first; a bug that is not yet routed is an obstacle at
/// its start, so the tiers repeat for as long as any routes a bug; and all groups share one clock and one turning tick.
/// </remarks>
internal sealed class TieredPlanner(double marginMm) : IPlanner<StarbugProblem>
{
    /// <summary>How many places to a patrol radius are tried for a bug that has lost its goal.</summary>
    private const int PlacesPerRadius = 16;

    public string Name => "tiered";

    public Plan Plan(StarbugProblem problem, PlanningBudget budget)
    {
        var allowance = new Allowance(budget);
        var model = new RoutingModel(problem);
        var roster = new DutyRoster(model);
        var journey = BestJourney(model, roster.Duties, allowance);
        var tracks = Timetable.WithBestTurns(model, journey.Paths).ToTracks(roster.Duties, marginMm);
        return roster.ToPlan(Name, [.. tracks.Zip(journey.Tiers, (track, tier) => track with { Tier = NameOf(tier) })]);
    }

    private static string NameOf(Tier tier) => JsonNamingPolicy.CamelCase.ConvertName(tier.ToString());

    /// <summary>The first journey that brings every bug in, or else the first of those that bring the most.</summary>
    private Journey BestJourney(RoutingModel model, Duty[] duties, Allowance allowance)
    {
        var ends = ChooseEnds(model, duties);
        var arriving = Enumerable.Range(0, model.Count).Where(bug => duties[bug] == Duty.Arrive).ToList();

        // A margin that there is no room for must not cost a target.
        double[] margins = marginMm > 0 ? [marginMm, 0] : [0];
        var planners = margins.Select(margin => new JourneyPlanner(model, duties, margin, allowance));

        Journey? best = null;
        var leastMissing = int.MaxValue;
        foreach (var journey in planners.SelectMany(planner => Journeys(model, planner, ends)))
        {
            var missing = arriving.Count(bug => journey.Paths[bug][^1] != ends[bug]);
            if (missing == 0)
                return journey;
            if (missing < leastMissing)
            {
                best = journey;
                leastMissing = missing;
            }
        }

        return best!;
    }

    /// <summary>Ways to the goals, the most direct first.</summary>
    private static IEnumerable<Journey> Journeys(RoutingModel model, JourneyPlanner planner, Vec2[] ends)
    {
        yield return planner.Plan(model.Starts, ends, edgeForward: false);

        // Leaving a crowd is far easier than building one, so the route from home is planned from the field and walked backwards.
        if (Enumerable.Range(0, model.Count).All(bug => IsClear(model, bug, ends[bug], ends)))
        {
            var backFromField = planner.PlanInStages(ends, model.Homes);
            var midway = backFromField.Ends;
            var toMidway = planner.PlanInStages(model.Starts, midway);
            var joinsUp = toMidway.Ends.SequenceEqual(midway);
            yield return toMidway.Then(joinsUp ? backFromField.Reversed() : planner.PlanInStages(toMidway.Ends, ends));
        }

        yield return planner.PlanInStages(model.Starts, ends);
    }

    /// <summary>Each bug's goal; for one that has lost its goal, the clear place nearest to its start.</summary>
    private static Vec2[] ChooseEnds(RoutingModel model, Duty[] duties)
    {
        Vec2[] ends = [.. model.Goals.Select((goal, bug) => duties[bug] == Duty.Arrive ? goal : model.Starts[bug])];
        var pitchMm = model.Geometry.PatrolRadiusMm / PlacesPerRadius;
        var across = Enumerable.Range(-PlacesPerRadius, 2 * PlacesPerRadius + 1);
        var offsets = across
            .SelectMany(x => across.Select(y => new Vec2(x, y) * pitchMm))
            .OrderBy(offset => offset.LengthSquared)
            .ToList();
        foreach (var bug in Enumerable.Range(0, model.Count).Where(bug => duties[bug] == Duty.Yield))
        {
            var places = offsets.Select(offset => model.Starts[bug] + offset);
            ends[bug] = places.FirstOrDefault(place => IsClear(model, bug, place, ends), ends[bug]);
        }

        return ends;
    }

    private static bool IsClear(RoutingModel model, int bug, Vec2 place, Vec2[] others) =>
        model.CanStand(bug, place) && model.Neighbours[bug].All(other => model.Between(bug, other).Allows(place - others[other]));
}
