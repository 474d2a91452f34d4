using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>Gives targets to robots so that no two arms touch: those under a quota first, then by priority, and sky last.</summary>
/// <remarks>
/// A series of exposures fills each before it opens the next, and rearranges the earlier ones to let more in. The paper cites the drain
/// method of Morales et al. (2012) for this. Goals keep clear of alpha's limit, because a correction never goes the long way round.
/// </remarks>
internal static class ArmAssigner
{
    public static Assignment Assign(AssignmentRequest request, PlanningBudget budget)
    {
        var reach = new ReachMap(request);
        var (seating, candidates) = Fill(request, reach, exposures: 1, budget);

        var robots = new List<ArmRobot>();
        foreach (var seat in Parking.Complete(seating, reach, request.Sky))
        {
            var target = seating[0, seat.Robot]?.Target;
            var parkedOnSky = target is null && reach.FibreOf(seat) is { } fibreMm && request.Sky?.Holds(fibreMm) == true;
            var robot = request.Now.Robots[seat.Robot];
            if (target is not null && reach.AimOf(seat.Robot, target.FibreType) is { } aim && aim != reach.Crowd.Arms[seat.Robot])
                robot = robot with { FibreMm = aim.FibreMm };
            robots.Add(robot with { GoalDeg = seat.Pose, TargetId = target?.Id, Sky = parkedOnSky ? true : null });
        }

        var placed = CountPlaced(candidates);
        var explainer = new LeftOutExplainer(seating, reach);
        var leftOut = candidates
            .Where(candidate => candidate is { Held: null, Placed.IsGenerated: false })
            .Select(candidate => explainer.Explain(candidate, IsQuotaFilled(request, placed, candidate.Target.Role)));
        var warnings = QuotaShortfalls(request, placed, parkedOnSky: robots.Count(robot => robot.Sky == true)).ToList();
        if (request.Sky?.Caveat is { } caveat && robots.Exists(robot => robot.TargetId is null))
            warnings.Add(caveat);
        return new Assignment(request.Now with { Robots = robots }, [.. leftOut], warnings);
    }

    /// <summary>
    /// Shares a field's science targets among exposures, each target in one. Every exposure is filled before the next is opened, and
    /// earlier ones are rearranged to let more in, so a series that is cut short has lost nothing.
    /// </summary>
    /// <returns>For each exposure, robot ids by target id.</returns>
    public static List<Dictionary<string, string>> Share(AssignmentRequest request, int exposures, PlanningBudget budget)
    {
        var reach = new ReachMap(request, forLater: true);
        var (seating, _) = Fill(request, reach, exposures, budget);
        var shares = new List<Dictionary<string, string>>();
        for (var exposure = 0; exposure < exposures; exposure++)
        {
            var robotOfTarget = new Dictionary<string, string>();
            foreach (var (index, robot) in request.Now.Robots.Index())
            {
                if (seating[exposure, index] is { } holder)
                    robotOfTarget.Add(holder.Target.Id, robot.Id);
            }

            shares.Add(robotOfTarget);
        }

        return shares;
    }

    /// <summary>Guide cameras do the guiding, so a guide star gets a fibre only where a quota asks for it.</summary>
    private static int? QuotaOf(AssignmentRequest request, TargetRole role) => role switch
    {
        TargetRole.Guide => request.Quotas?.Guide ?? 0,
        TargetRole.Standard => request.Quotas?.Standard,
        TargetRole.Sky => request.Quotas?.Sky,
        _ => null,
    };

    private static bool IsQuotaFilled(AssignmentRequest request, Dictionary<TargetRole, int> placed, TargetRole role) =>
        placed.GetValueOrDefault(role) >= QuotaOf(request, role);

    /// <summary>Every exposure needs its own sky, standards and guide stars.</summary>
    private static bool IsInEveryExposure(Target target) => target.Role != TargetRole.Science;

    private static string NameOf(TargetRole role) => role.ToString().ToLowerInvariant();

    private static Dictionary<TargetRole, int> CountPlaced(List<Candidate> candidates) =>
        candidates.Where(candidate => candidate.Held is not null).CountBy(candidate => candidate.Target.Role).ToDictionary();

    private static (Seating Seating, List<Candidate> Candidates) Fill(
        AssignmentRequest request, ReachMap reach, int exposures, PlanningBudget budget)
    {
        foreach (var role in Enum.GetValues<TargetRole>())
            Require.InRange(QuotaOf(request, role) ?? 0, 0, ArmProblem.MostRobots, $"The quota of {NameOf(role)} fibres");

        var candidates = InOrderOfClaim(request, reach, budget.Seed);
        var seating = new Seating(reach);
        for (var exposure = 0; exposure < exposures; exposure++)
        {
            seating.OpenExposure();
            if (exposure == 0)
                KeepEarlierRobots(request, seating, candidates);
            else
                candidates = candidates.ConvertAll(old => IsInEveryExposure(old.Target) ? old.AgainIn(exposure) : old);
            SeatWaiting(request, seating, candidates.FindAll(candidate => candidate.Target.RobotId is not null), budget.Cancellation);
            foreach (var role in QuotaSpreader.Roles.Where(role => QuotaOf(request, role) > 0))
                new QuotaSeats(request, seating, candidates).Fill(role, QuotaOf(request, role)!.Value);
            SeatWaiting(request, seating, candidates, budget.Cancellation);
        }

        return (seating, candidates);
    }

    private static List<Candidate> InOrderOfClaim(AssignmentRequest request, ReachMap reach, int seed)
    {
        PlateTarget[] targets = [.. request.Targets
            .DistinctBy(target => target.Target.Id)
            .Where(target => IsInEveryExposure(target.Target) || !request.Elsewhere.Contains(target.Target.Id))];

        // Equals are taken in random order, or a catalogue sorted by position would put a whole quota on one side.
        new Random(seed).Shuffle(targets);
        return [.. targets
            .OrderBy(target => TurnOf(target.Target))
            .ThenByDescending(target => target.Target.Priority)
            .ThenByDescending(target => target.Target.Subpriority)
            .Select(target => new Candidate(target, reach) { OnlyIn = IsInEveryExposure(target.Target) ? 0 : null })];

        int TurnOf(Target target) => target switch
        {
            { RobotId: not null } => 0,
            _ when QuotaOf(request, target.Role) is not null => 1,
            { Role: not TargetRole.Sky } => 2,
            _ => 3,
        };
    }

    private static void KeepEarlierRobots(AssignmentRequest request, Seating seating, List<Candidate> candidates)
    {
        foreach (var candidate in candidates)
        {
            if (request.Earlier.TryGetValue(candidate.Target.Id, out var robotId))
                seating.TrySeatOn(candidate, robotId);
        }
    }

    private static void SeatWaiting(AssignmentRequest request, Seating seating, List<Candidate> candidates, CancellationToken cancellation)
    {
        var placed = CountPlaced(candidates);
        foreach (var candidate in candidates.Where(candidate => candidate.Held is null))
        {
            cancellation.ThrowIfCancellationRequested();
            var target = candidate.Target;
            var overQuota = target.RobotId is null && IsQuotaFilled(request, placed, target.Role);
            if (!overQuota && seating.TryAdd(candidate))
                placed[target.Role] = placed.GetValueOrDefault(target.Role) + 1;
        }
    }

    private static IEnumerable<string> QuotaShortfalls(AssignmentRequest request, Dictionary<TargetRole, int> placed, int parkedOnSky)
    {
        foreach (var role in Enum.GetValues<TargetRole>())
        {
            var quota = QuotaOf(request, role);
            var serving = placed.GetValueOrDefault(role) + (role == TargetRole.Sky ? parkedOnSky : 0);
            if (serving < quota)
                yield return $"The field asks for {quota} {NameOf(role)} fibres, and only {serving} could be placed.";
        }
    }
}
