using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning.Assigning;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>
/// Gives targets to bugs: quotas first, then the greatest sum of priorities, then the least travel from home. Where working bugs start
/// has no say, so a field gets the same assignment whatever came before it, and stored routes to it stay good.
/// </summary>
/// <remarks>
/// Travel counts as squared distances, which also keeps the bugs in their order, so that umbilicals lean apart. A target of zero or
/// negative priority is taken only in preference to an idle fibre, and a subpriority adds at most a hundredth of the least step between
/// priorities.
/// </remarks>
internal static class StarbugAssigner
{
    // More moves find slightly better seatings, in proportionally more time; the cap bounds that for a very large instrument.
    private const int MovesPerBug = 6000;
    private const int MostMoves = 10_000_000;

    /// <summary>Weights that agree to this many decimals differ only by rounding, and travel decides between them.</summary>
    private const int WeightDecimals = 8;

    // The share of a time limit that annealing may use; the rest is for proving the result routable.
    private const double AnnealingShare = 0.8;

    public static FieldAssignment Assign(AssignmentRequest request, PlanningBudget budget)
    {
        Validate(request);
        var allowance = new Allowance(budget);
        var map = new SiteMap(request);
        var seating = new Seating(map);
        var refused = SeatFixed(map, seating, request);
        new QuotaSeats(map, seating, request.Targets).Fill();
        var forAnnealing = new Allowance(budget with { TimeLimit = allowance.Remainder.TimeLimit * AnnealingShare });
        seating = Optimise(map, seating, forAnnealing);
        var check = new RouteCheck(map, request.Targets, allowance);
        var problem = check.Prove(seating);

        var taken = Enumerable.Range(0, map.Homes.Length).Where(seating.HasTarget).Select(bug => seating.SiteUnder(bug).Target).ToHashSet();
        var explainer = new LeftOutExplainer(map, seating, request.Targets);
        var leftOut = new List<LeftOutTarget>();
        var unhonoured = 0;
        foreach (var (index, target) in request.Targets.Index().Where(entry => !taken.Contains(entry.Index) && !entry.Item.IsGenerated))
        {
            if (check.Unroutable.TryGetValue(index, out var why))
                leftOut.Add(new LeftOutTarget(target.Target.Id, LeftOutReason.Unroutable, why));
            else
                leftOut.Add(refused.GetValueOrDefault(index) ?? explainer.OfFree(target));
            if (target.Target.RobotId is not null)
                unhonoured++;
        }

        return new FieldAssignment(problem, leftOut, [.. Warnings(map, seating, unhonoured)]);
    }

    private static void Validate(AssignmentRequest request)
    {
        request.Layout.Validate();
        Require.InRange(request.Quotas?.Guide ?? 0, 0, ModelLimits.MostRobots, "quotas.guide");
        Require.InRange(request.Quotas?.Standard ?? 0, 0, ModelLimits.MostRobots, "quotas.standard");
        Require.InRange(request.Quotas?.Sky ?? 0, 0, ModelLimits.MostRobots, "quotas.sky");
        if (request.Targets.FirstOrDefault(target => !double.IsFinite(target.Target.Priority)) is { } odd)
            throw new InputException($"Target '{odd.Target.Id}': priority must be a finite number.");
        if (request.Starts is not { } starts)
            return;
        ArgumentOutOfRangeException.ThrowIfNotEqual(starts.Count, request.Layout.Bugs.Count, nameof(request));
        foreach (var (start, bug) in starts.Zip(request.Layout.Bugs))
            ModelLimits.CheckPoint(start.PositionMm, bug.Id, "startMm");
    }

    /// <summary>Seats disabled bugs, then a file's own assignments, best first. Returns those of them that break a limit.</summary>
    private static Dictionary<int, LeftOutTarget> SeatFixed(SiteMap map, Seating seating, AssignmentRequest request)
    {
        foreach (var bug in Enumerable.Range(0, map.Homes.Length).Where(bug => map.Starts[bug].Disabled))
            Fix(bug, site: bug);

        var explainer = new LeftOutExplainer(map, seating, request.Targets);
        var refused = new Dictionary<int, LeftOutTarget>();
        var bound = map.Sites.Index().Where(entry => entry.Item.IsTarget && request.Targets[entry.Item.Target].Target.RobotId is not null);
        foreach (var (index, site) in bound.OrderByDescending(entry => entry.Item.Weight))
        {
            var target = request.Targets[site.Target];
            if (explainer.OfBound(target) is { } refusal)
                refused[site.Target] = refusal;
            else
                Fix(explainer.BugNamed(target.Target.RobotId!), index);
        }

        return refused;

        void Fix(int bug, int site)
        {
            seating.Seat(bug, site);
            seating.Fixed[bug] = true;
        }
    }

    private static Seating Optimise(SiteMap map, Seating seating, Allowance allowance)
    {
        // Bugs whose homes are free take them first, so that a displaced bug does not start a chain of displacements.
        for (var bug = 0; bug < map.Homes.Length; bug++)
        {
            if (!seating.Fixed[bug] && map.MayTake(bug, site: bug) && seating.Fits(bug, site: bug))
                seating.Seat(bug, site: bug);
        }

        var greedy = new Annealer(map, seating, allowance.Seed);
        greedy.Park();
        greedy.Fill(allowance);
        greedy.Park();

        var choices = map.Takers.Count(takers => takers.Length > 0);
        var moves = Math.Min(MostMoves, (long)MovesPerBug * Math.Min(map.Homes.Length, choices));
        var first = new Annealer(map, seating.Copy(), allowance.Seed + 1);
        var second = new Annealer(map, seating.Copy(), allowance.Seed + 2);
        allowance.OnTwoCores(() => Run(first), () => Run(second));
        Seating[] results = [seating, first.Seating, second.Seating];
        return results.MaxBy(result => (Math.Round(result.Weight, WeightDecimals), -result.Travel))!;

        void Run(Annealer annealer)
        {
            annealer.Anneal(moves, allowance);
            annealer.Fill(allowance);
            annealer.Park();
        }
    }

    private static IEnumerable<string> Warnings(SiteMap map, Seating seating, int unhonoured)
    {
        foreach (var role in Enum.GetValues<TargetRole>().Where(role => seating.CountOf(role) < map.QuotaOf(role)))
        {
            yield return $"The field asks for {map.QuotaOf(role)} {role.ToString().ToLowerInvariant()} fibres, "
                + $"and only {seating.CountOf(role)} could be placed.";
        }

        if (unhonoured > 0)
            yield return $"{unhonoured} of the file's own assignments cannot be honoured; the list of targets left out says why.";
    }
}
