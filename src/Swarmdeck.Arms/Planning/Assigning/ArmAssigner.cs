using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <param name="Now">The robots where they are; their goals do not matter.</param>
internal sealed record AssignmentRequest(ArmProblem Now, IReadOnlyList<PlateTarget> Targets)
{
    public FibreQuotas? Quotas { get; init; }

    /// <summary>The arms as the camera has found them, for a live installation.</summary>
    public IReadOnlyList<Arm>? Calibrated { get; init; }

    /// <summary>By target id: the robot that an earlier assignment gave it, which it keeps where it can.</summary>
    public IReadOnlyDictionary<string, string> Earlier { get; init; } = new Dictionary<string, string>();

    /// <summary>The ids of targets that belong to other exposures. Science targets among them get no fibre in this one.</summary>
    public IReadOnlySet<string> Elsewhere { get; init; } = new HashSet<string>();

    /// <summary>How far from every source a fibre must be to count as sky.</summary>
    public double SkyClearanceMm { get; init; }
}

internal sealed record Assignment(ArmProblem Problem, IReadOnlyList<LeftOutTarget> LeftOut, IReadOnlyList<string> Warnings);

/// <summary>Gives targets to robots so that no two arms touch: those under a quota first, then by priority, and sky last.</summary>
internal static class ArmAssigner
{
    public static Assignment Assign(AssignmentRequest request, PlanningBudget budget)
    {
        var reach = new Reach(request.Now, request.Calibrated);
        var sky = new BlankSky(request.Targets, request.SkyClearanceMm);
        var (seating, wishes) = Fill(request, reach, 1, budget);
        var robots = Parking.Complete(seating, reach, sky).Select(seat => request.Now.Robots[seat.Robot] with
        {
            GoalDeg = seat.Pose,
            TargetId = seating[0, seat.Robot]?.Target.Target.Id,
            Sky = seating[0, seat.Robot] is null && sky.Holds(reach.FibreOf(seat)) ? true : null,
        }).ToList();

        var placed = wishes.Where(wish => wish.Held is not null).CountBy(wish => wish.Target.Target.Role).ToDictionary();
        var plateRadiusMm = reach.Crowd.Arms.Max(arm => arm.BaseMm.Length + arm.AlphaMm + arm.FibreMm.Length);
        bool Full(TargetRole role) => placed.GetValueOrDefault(role) >= QuotaOf(request, role);
        int Serving(TargetRole role) =>
            placed.GetValueOrDefault(role) + (role == TargetRole.Sky ? robots.Count(robot => robot.Sky == true) : 0);
        return new Assignment(
            request.Now with { Robots = robots },
            [.. wishes.Where(wish => wish.Held is null)
                .Select(wish => Refusal(wish, seating, reach, Full(wish.Target.Target.Role), plateRadiusMm))],
            [.. Enum.GetValues<TargetRole>().Where(role => Serving(role) < QuotaOf(request, role)).Select(role =>
                $"The field asks for {QuotaOf(request, role)} {role.ToString().ToLowerInvariant()} fibres, "
                    + $"and only {Serving(role)} could be placed.")]);
    }

    /// <summary>
    /// Shares a field's science targets among exposures, each target in one. Every exposure is filled before the next is opened, and
    /// earlier ones are rearranged to let more in, so a series that is cut short has lost nothing.
    /// </summary>
    /// <returns>For each exposure, robot ids by target id.</returns>
    public static List<Dictionary<string, string>> Share(AssignmentRequest request, int exposures, PlanningBudget budget)
    {
        var (seating, _) = Fill(request, new Reach(request.Now, request.Calibrated, forLater: true), exposures, budget);
        return [.. Enumerable.Range(0, exposures).Select(exposure => request.Now.Robots.Index()
            .Where(robot => seating[exposure, robot.Index] is not null)
            .ToDictionary(robot => seating[exposure, robot.Index]!.Target.Target.Id, robot => robot.Item.Id))];
    }

    /// <summary>Guide cameras do the guiding, so a guide star gets a fibre only where a quota asks for it.</summary>
    private static int? QuotaOf(AssignmentRequest request, TargetRole role) => role switch
    {
        TargetRole.Guide => request.Quotas?.Guide ?? 0,
        TargetRole.Standard => request.Quotas?.Standard,
        TargetRole.Sky => request.Quotas?.Sky,
        _ => null,
    };

    private static (Seating Seating, List<Wish> Wishes) Fill(AssignmentRequest request, Reach reach, int exposures, PlanningBudget budget)
    {
        foreach (var role in Enum.GetValues<TargetRole>())
        {
            Require.InRange(
                QuotaOf(request, role) ?? 0, 0, ArmProblem.MostRobots, $"The quota of {role.ToString().ToLowerInvariant()} fibres");
        }

        // Equals are taken in random order, or a catalogue sorted by position would put a whole quota on one side.
        var targets = request.Targets.DistinctBy(target => target.Target.Id)
            .Where(target => InEvery(target) || !request.Elsewhere.Contains(target.Target.Id)).ToArray();
        new Random(budget.Seed).Shuffle(targets);
        int TurnOf(Target target) => target switch
        {
            { RobotId: not null } => 0,
            _ when QuotaOf(request, target.Role) is not null => 1,
            { Role: not TargetRole.Sky } => 2,
            _ => 3,
        };
        var wishes = targets.OrderBy(target => TurnOf(target.Target))
            .ThenByDescending(target => target.Target.Priority)
            .Select(target => new Wish(target, reach) { OnlyIn = InEvery(target) ? 0 : null }).ToList();
        var seating = new Seating(reach);
        for (var exposure = 0; exposure < exposures; exposure++)
        {
            seating.OpenExposure();
            if (exposure > 0)
                wishes = wishes.ConvertAll(wish => InEvery(wish.Target) ? new Wish(wish.Target, reach) { OnlyIn = exposure } : wish);
            foreach (var wish in wishes.Where(wish => exposure == 0 && request.Earlier.ContainsKey(wish.Target.Target.Id)))
                seating.TrySeatOn(wish, request.Earlier[wish.Target.Target.Id]);

            var placed = wishes.Where(wish => wish.Held is not null).CountBy(wish => wish.Target.Target.Role).ToDictionary();
            foreach (var wish in wishes.Where(wish => wish.Held is null))
            {
                budget.Cancellation.ThrowIfCancellationRequested();
                var target = wish.Target.Target;
                var quotaFull = target.RobotId is null && placed.GetValueOrDefault(target.Role) >= QuotaOf(request, target.Role);
                if (!quotaFull && seating.TryAdd(wish))
                    placed[target.Role] = placed.GetValueOrDefault(target.Role) + 1;
            }
        }

        return (seating, wishes);
    }

    private static bool InEvery(PlateTarget target) => target.Target.Role != TargetRole.Science;

    private static LeftOutTarget Refusal(Wish wish, Seating seating, Reach reach, bool quotaFilled, double plateRadiusMm)
    {
        var target = wish.Target.Target;
        var crowd = reach.Crowd;
        LeftOutTarget Because(LeftOutReason reason, string detail) => new(target.Id, reason, detail);
        if (wish.Target.PositionMm.Length > plateRadiusMm)
            return Because(LeftOutReason.OffPlate, "It is off the plate.");
        if (quotaFilled)
            return Because(LeftOutReason.QuotaFilled, "The quota of fibres for its role is filled.");
        if (wish.Seats.Length == 0)
        {
            return wish.Offered.OrderByDescending(seat => crowd.Moves(seat.Robot)).ToList() switch
            {
                [] => Because(LeftOutReason.OutOfReach, target.RobotId is { } id ? $"No robot {id} reaches it." : "No robot reaches it."),
                [var seat, ..] when !crowd.Moves(seat.Robot) =>
                    Because(LeftOutReason.RobotUnavailable, $"It needs {crowd.NameOf(seat.Robot)}, which is out of service."),
                [var seat, ..] => Because(LeftOutReason.TooClose, $"The arm would touch {crowd.NameOf(reach.FixedInWay(seat))}."),
            };
        }

        return wish.Seats.Where(seat => seating[0, seat.Robot] is null).Select(seat => seating.InWay(0, seat)).FirstOrDefault() switch
        {
            null => Because(LeftOutReason.NoFreeRobot, "Every robot that reaches it has another target."),
            [var rival, ..] => Because(LeftOutReason.TooClose, $"The arm would touch the one on {rival.Target.Target.Id}."),
            _ => Because(LeftOutReason.TooClose, "The arm would leave a neighbour nowhere to stand."),
        };
    }
}
