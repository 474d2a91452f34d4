using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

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
internal sealed class Roster
{
    private readonly Course course;
    private readonly string?[] reasons;

    /// <summary>Flags the goals that no motion could reach.</summary>
    public Roster(Course course)
    {
        this.course = course;
        reasons = new string?[course.Count];
        Duties = new Duty[course.Count];
        for (var bug = 0; bug < course.Count; bug++)
        {
            if (course.Robots[bug].Disabled)
            {
                Duties[bug] = Duty.Stay;
                reasons[bug] = "It is disabled.";
            }
            else if (!course.OnPlate(bug, course.Goals[bug]))
            {
                Excuse(bug, Duty.Yield, "Its goal is off the plate.");
            }
            else if (!course.InPatrol(bug, course.Goals[bug]))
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
        var boxes = new Box[course.Count];
        for (var bug = 0; bug < course.Count; bug++)
        {
            var box = (boxes[bug] = Box.About(course.Homes[bug], End(bug))).Grown(course.Geometry.SpacingMm);
            foreach (var other in course.Earlier(bug))
            {
                if (!box.Meets(boxes[other]) || Duties[bug] == Duty.Yield || Duties[other] == Duty.Yield)
                    continue;
                var clearance = course.Between(bug, other);
                var apart = End(bug) - End(other);
                if (clearance.Allows(apart))
                    continue;

                var (loser, keeper) = Claim(bug) > Claim(other) ? (other, bug) : (bug, other);
                var obstacle = Duties[keeper] == Duty.Stay ? $"{Describe(keeper)}, which cannot move" : $"the goal of {Describe(keeper)}";
                Excuse(loser, Duty.Yield, clearance.BodiesClear(apart)
                    ? $"At its goal its umbilical would foul that of {Describe(keeper)}."
                    : $"Its goal is too close to {obstacle}.");
            }
        }
    }

    public string Describe(int bug) => $"{(course.Robots[bug].Disabled ? "disabled " : "")}robot {course.Robots[bug].Id}";

    /// <summary>The plan of these tracks, naming each bug that ends away from its goal.</summary>
    public Plan ToPlan(string method, IReadOnlyList<Track> tracks)
    {
        var unrouted = new List<UnroutedRobot>();
        foreach (var (bug, robot) in course.Robots.Index())
        {
            var last = tracks[bug].Points[^1];
            if (new Vec2(last[1], last[2]).DistanceTo(robot.GoalMm) > Model.StarbugVerifier.MatchMm)
                unrouted.Add(new UnroutedRobot(robot.Id, reasons[bug] ?? "No clear route was found."));
        }

        var left = unrouted.Select(robot => robot.Id).ToHashSet();
        return new Plan([.. tracks.Select(track => left.Contains(track.Id) ? track with { Tier = null } : track)])
        {
            Method = method,
            Unrouted = unrouted,
        };
    }

    private Vec2 End(int bug) => Duties[bug] == Duty.Stay ? course.Starts[bug] : course.Goals[bug];

    private int Claim(int bug)
    {
        if (Duties[bug] == Duty.Stay)
            return 2;
        return course.Robots[bug].TargetId is null ? 0 : 1;
    }
}
