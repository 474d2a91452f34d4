using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>What a plan asks of one bug.</summary>
internal enum Duty
{
    /// <summary>It ends at its goal.</summary>
    Arrive,

    /// <summary>It has given up its goal, and moves only to let others by.</summary>
    Yield,

    /// <summary>It never moves.</summary>
    Stay,
}

/// <summary>Which bugs are still bound for their goals, and why the others are not.</summary>
internal sealed class DutyRoster
{
    private readonly RoutingModel model;
    private readonly string?[] reasons;

    /// <summary>Flags the goals that no motion could reach.</summary>
    public DutyRoster(RoutingModel model)
    {
        this.model = model;
        reasons = new string?[model.Count];
        Duties = new Duty[model.Count];
        for (var bug = 0; bug < model.Count; bug++)
        {
            if (model.Robots[bug].Disabled)
            {
                Duties[bug] = Duty.Stay;
                reasons[bug] = "It is disabled.";
            }
            else if (!model.OnPlate(bug, model.Goals[bug]))
            {
                Excuse(bug, Duty.Yield, "Its goal is off the plate.");
            }
            else if (!model.InPatrol(bug, model.Goals[bug]))
            {
                Excuse(bug, Duty.Yield, "Its goal is outside its patrol radius.");
            }
        }

        ExcuseClashingGoals();
    }

    public Duty[] Duties { get; }

    public void Excuse(int bug, Duty duty, string reason)
    {
        Duties[bug] = duty;
        reasons[bug] ??= reason;
    }

    /// <summary>Of two bugs that cannot both stand where they must end, one yields: for choice an idle one, then the later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExcuseClashingGoals()
    {
        var boxes = new Box[model.Count];
        for (var bug = 0; bug < model.Count; bug++)
        {
            boxes[bug] = Box.About(model.Homes[bug], End(bug));
            var reach = boxes[bug].Grown(model.Geometry.SpacingMm);
            foreach (var other in model.Earlier(bug))
            {
                if (!reach.Meets(boxes[other]) || Duties[bug] == Duty.Yield || Duties[other] == Duty.Yield)
                    continue;
                var clearance = model.Between(bug, other);
                var apart = End(bug) - End(other);
                if (clearance.Allows(apart))
                    continue;

                var (loser, keeper) = Claim(bug) > Claim(other) ? (other, bug) : (bug, other);
                Excuse(loser, Duty.Yield, DescribeClash(keeper, clearance.BodiesClear(apart)));
            }
        }
    }

    public string Describe(int bug) => $"{(model.Robots[bug].Disabled ? "disabled " : "")}robot {model.Robots[bug].Id}";

    /// <summary>The plan of these tracks, naming each bug that ends away from its goal.</summary>
    public Plan ToPlan(string method, IReadOnlyList<Track> tracks)
    {
        var unrouted = new List<UnroutedRobot>();
        foreach (var (bug, robot) in model.Robots.Index())
        {
            if (FieldRouter.EndOf(tracks[bug]).DistanceTo(robot.GoalMm) > StarbugVerifier.MatchMm)
                unrouted.Add(new UnroutedRobot(robot.Id, reasons[bug] ?? "No clear route was found."));
        }

        var left = unrouted.Select(robot => robot.Id).ToHashSet();
        return new Plan([.. tracks.Select(track => left.Contains(track.Id) ? track with { Tier = null } : track)])
        {
            Method = method,
            Unrouted = unrouted,
        };
    }

    private Vec2 End(int bug) => Duties[bug] == Duty.Stay ? model.Starts[bug] : model.Goals[bug];

    private string DescribeClash(int keeper, bool bodiesClear)
    {
        if (bodiesClear)
            return $"At its goal its umbilical would foul that of {Describe(keeper)}.";
        var obstacle = Duties[keeper] == Duty.Stay ? $"{Describe(keeper)}, which cannot move" : $"the goal of {Describe(keeper)}";
        return $"Its goal is too close to {obstacle}.";
    }

    /// <summary>How strong a bug's claim to its end is: one that cannot move has the strongest, and an idle one the weakest.</summary>
    private int Claim(int bug)
    {
        if (Duties[bug] == Duty.Stay)
            return 2;
        return model.Robots[bug].TargetId is null ? 0 : 1;
    }
}
